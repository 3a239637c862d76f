// Certifying renders the PDF, which takes a while: say so, and send the form only once.

const form = document.getElementById("certify");
const progress = document.getElementById("certifying");

function setBusy(isBusy) {
  form.querySelector("button").disabled = isBusy;
  if (progress) progress.hidden = !isBusy;
}

if (form) {
  form.addEventListener("submit", () => {
    setBusy(true);
    progress?.scrollIntoView({ block: "nearest" });
  });
  window.addEventListener("pageshow", () => setBusy(false));
}
