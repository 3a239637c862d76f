// Keeps a part of a page up to date. Its requests are GETs, which do not keep an idle session alive.

const INTERVAL = 5_000;
const PATIENCE = 15_000;
const stale = document.getElementById("stale");
const follows = document.getElementById("follows");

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
  const { part } = follows.dataset;
  // A part that names its revision is sent again only if there is a newer one.
  const { revision } = document.getElementById(part).dataset;
  const response = await window.siteFetch(location.pathname + (revision ? `?shown=${revision}` : ""), options);
  if (response.status === 204) return;
  if (!response.ok || response.redirected) throw new Error(response.statusText);
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  const focused = document.activeElement;
  for (const id of ["election-status", part]) update(document.getElementById(id), fresh.getElementById(id));
  window.dispatchEvent(new Event("resize"));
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
