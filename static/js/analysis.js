// Parts of the analysis are calculated in another process; each is put in place when it is ready.

const FIRST_PAUSE = 400;
const LONGEST_PAUSE = 3000;

async function follow(waiting) {
  for (let pause = FIRST_PAUSE; ; pause = Math.min(pause * 1.3, LONGEST_PAUSE)) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    const response = await window.siteFetch(waiting.dataset.poll).catch(() => null);
    if (!response) continue; // The server is out of reach for now.
    // The page itself says why: a district was reopened, say, or the election is gone.
    if (response.status === 403 || response.status === 404) return location.reload();
    if (!response.ok) continue;
    const part = document.createElement("template");
    part.innerHTML = await response.text();
    const progress = part.content.querySelector("[data-poll] progress");
    if (!progress) return waiting.replaceWith(part.content);
    waiting.querySelector("progress").value = progress.value;
    waiting.querySelector("[data-percent]").replaceWith(part.content.querySelector("[data-percent]"));
  }
}

document.querySelectorAll("[data-poll]").forEach(follow);
