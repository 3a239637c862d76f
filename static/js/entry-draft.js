// Sends a protocol's form to the server as a draft: one request at a time, the latest figures
// last, and again and again until one arrives.

// Long enough that a room full of clerks does not send a request for every key.
const PAUSE = 1_500;
const PATIENCE = 10_000;
const LONGEST_WAIT = 5_000;

export class Draft {
  #page = crypto.getRandomValues(new Uint32Array(2)).join("-");
  #edits = 0;
  #savedEdits = 0;
  #sequence = 0;
  #failures = 0;
  #timer = null;
  #sending = null;

  // `report(state, answer)` hears "saving", "saved", "unreachable", "refused" or "explained".
  constructor(form, report) {
    this.form = form;
    this.report = report;
  }

  get isSaved() {
    return this.#savedEdits === this.#edits;
  }

  // Shows on the board who has the protocol. If this fails, the first figure typed does the same.
  claim(releaseUrl) {
    this.#sending = this.#post({ claim: "1" }).catch(() => {}).finally(() => (this.#sending = null));
    window.addEventListener("pagehide", () => {
      if (this.#edits) return;
      const { csrfmiddlewaretoken } = Object.fromEntries(new FormData(this.form));
      const body = new URLSearchParams({ csrfmiddlewaretoken, release: this.#page });
      const headers = { "X-Requested-With": "fetch" };
      fetch(releaseUrl, { method: "POST", body, headers, keepalive: true }).catch(() => {});
    });
  }

  edited() {
    this.#edits += 1;
    if (this.#failures) return;
    this.report("saving");
    this.#timer ??= setTimeout(() => this.flush(), PAUSE);
  }

  // Resolves to whether the server now has everything. `always` asks it even if nothing is new.
  async flush(always = false) {
    while (this.#sending) await this.#sending;
    if (this.isSaved && !always) return true;
    clearTimeout(this.#timer);
    this.#timer = null;
    this.#sending = this.#save().finally(() => (this.#sending = null));
    return (await this.#sending) && this.flush();
  }

  // Ends the saving, so that no request brings a discarded draft back.
  async stop() {
    while (this.#sending) await this.#sending;
    clearTimeout(this.#timer);
    this.#savedEdits = this.#edits;
  }

  async #save() {
    const edits = this.#edits;
    let failure = "unreachable";
    let answer = {};
    try {
      const response = await this.#post();
      if (response.ok) {
        answer = await response.json();
        this.#savedEdits = edits;
        this.#failures = 0;
        if (this.isSaved) this.report("saved", answer);
        return true;
      }
      if (response.status < 500) failure = "refused";
      if ([409, 507].includes(response.status)) [failure, answer] = ["explained", await response.json()];
    } catch {
      // Reported below.
    }
    this.#failures += 1;
    this.report(failure, answer);
    clearTimeout(this.#timer);
    const wait = Math.min(500 * this.#failures, LONGEST_WAIT);
    this.#timer = setTimeout(() => this.flush(true), wait);
    return false;
  }

  #post(more = {}) {
    const fields = Object.fromEntries(new FormData(this.form));
    const body = new URLSearchParams({ ...fields, ...more, page: this.#page, sequence: ++this.#sequence });
    // A getter, so that the time spent signing in again does not count against the request.
    const options = { method: "POST", body, keepalive: true, get signal() { return AbortSignal.timeout(PATIENCE); } };
    return window.siteFetch(this.form.dataset.draftUrl, options);
  }
}
