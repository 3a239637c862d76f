"use strict";

// Keeps a page usable across a sign-out: the page is covered, never left, until its own user is back.
(() => {
  const dialog = document.getElementById("session-dialog");
  const page = dialog.dataset;
  const PING_INTERVAL = 60_000;
  let lastPing = performance.now();
  let timer = null;
  let away = null; // While the page is covered: {back: a promise, resolve}.
  let token = page.token;

  function send(url, options = {}, csrfToken = token) {
    const headers = new Headers(options.headers);
    headers.set("X-Requested-With", "fetch");
    headers.set("X-CSRFToken", csrfToken);
    // Django prefers a token in the body, which may date from before the sign-out.
    if (options.body?.has?.("csrfmiddlewaretoken")) options.body.set("csrfmiddlewaretoken", csrfToken);
    return fetch(url, { ...options, headers });
  }

  async function readState() {
    return (await send(page.url)).json();
  }

  // The token is renewed for this page's own user only, so nothing is saved under another name.
  async function check() {
    clearTimeout(timer);
    let wait = PING_INTERVAL;
    try {
      const state = await readState();
      if (state.username === page.username) {
        token = state.token;
        for (const field of document.getElementsByName("csrfmiddlewaretoken")) field.value = token;
        uncover();
        wait = state.seconds_left * 1000 + 1000;
      } else {
        cover();
      }
    } catch {
      // The server is out of reach; the page says so itself when it has something to save.
    }
    clearTimeout(timer);
    timer = setTimeout(check, wait);
  }

  function cover() {
    if (away) return;
    away = {};
    away.back = new Promise((resolve) => (away.resolve = resolve));
    dialog.replaceChildren(document.getElementById("session-form").content.cloneNode(true));
    dialog.showModal();
  }

  function uncover() {
    if (!away) return;
    away.resolve();
    away = null;
    dialog.close();
    dialog.replaceChildren();
  }

  dialog.addEventListener("cancel", (event) => event.preventDefault());
  dialog.addEventListener("close", () => away && dialog.showModal());
  // The page's own handlers must not take the password for an edit or a shortcut.
  for (const kind of ["keydown", "input", "change", "paste"]) {
    dialog.addEventListener(kind, (event) => event.stopPropagation());
  }
  dialog.addEventListener("submit", async (event) => {
    event.preventDefault();
    event.stopPropagation();
    const form = event.target;
    let error = page.unreachable;
    try {
      const options = { method: "POST", body: new FormData(form) };
      const response = await send(page.signInUrl, options, (await readState()).token);
      if (response.ok) return await check();
      error = (await response.json()).error;
    } catch {
      // Reported below.
    }
    Object.assign(form.querySelector("[role=alert]"), { hidden: false, textContent: error });
    form.elements.password.select();
  });

  // Someone who types for an hour without saving is not idle.
  for (const kind of ["keydown", "pointerdown", "wheel"]) {
    document.addEventListener(kind, () => {
      if (away || performance.now() - lastPing < PING_INTERVAL) return;
      lastPing = performance.now();
      send(page.url, { method: "POST" }).then(check, () => {});
    }, { capture: true, passive: true });
  }
  window.addEventListener("focus", check);
  timer = setTimeout(check, PING_INTERVAL);

  // Like fetch, but a request that meets a sign-out waits for the person and is then repeated.
  window.siteFetch = async (url, options) => {
    await away?.back;
    const response = await send(url, options);
    if (response.status !== 401 && response.status !== 403) return response;
    await check();
    await away?.back;
    return send(url, options);
  };
})();
