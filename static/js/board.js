// Keeps the board up to date. Its requests are GETs, which do not keep an idle session alive.

const INTERVAL = 5_000;
const PATIENCE = 15_000;
const stale = document.getElementById("board-stale");
const follows = document.getElementById("board-follows");

// Changes only what differs, so that the focus, a selection and the scroll position all stay.
function update(shown, fresh) {
  if (shown.isEqualNode(fresh)) return;
  const isSameFrame =
    shown.cloneNode().isEqualNode(fresh.cloneNode()) && shown.childNodes.length === fresh.childNodes.length;
  if (!isSameFrame) return shown.replaceWith(fresh);
  const children = [...fresh.childNodes];
  [...shown.childNodes].forEach((child, index) => update(child, children[index]));
}

async function refresh() {
  const options = { get signal() { return AbortSignal.timeout(PATIENCE); } };
  const response = await window.siteFetch(location.pathname, options);
  if (!response.ok || response.redirected) throw new Error(response.statusText);
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  const focused = document.activeElement;
  for (const id of ["election-status", "board"]) update(document.getElementById(id), fresh.getElementById(id));
  // Never onto another district's link: the next Enter would open the wrong one.
  if (!focused.isConnected) {
    (document.getElementById(focused.id) ?? document.getElementById("content")).focus({ preventScroll: true });
  }
}

async function poll() {
  if (follows.checked && !document.hidden) {
    stale.hidden = await refresh().then(() => true, () => false);
  }
  setTimeout(poll, INTERVAL);
}

setTimeout(poll, INTERVAL);
