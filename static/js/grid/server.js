// Sends the edits, as a draft or to be saved. One request at a time, so that a late draft can
// never arrive after the save that replaces it.

const DRAFT_DELAY = 500;
const RETRY_DELAY = 5000;

export class Server {
  #queue = Promise.resolve();
  #timer = null;

  /** `onReadings` is told what the typed texts mean. */
  constructor(sheet, words, onReadings) {
    Object.assign(this, { sheet, words, onReadings });
  }

  keepDraft(delay = DRAFT_DELAY) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.inTurn(async () => {
        const { readings } = await this.send(this.words.draftUrl);
        if (readings) this.onReadings(readings);
        else this.keepDraft(RETRY_DELAY);
      });
    }, delay);
  }

  inTurn(task) {
    this.#queue = this.#queue.then(task, task);
    return this.#queue;
  }

  /** `accepted` answers the questions about unusual figures. */
  send(url, accepted = []) {
    return this.#post(url, { revision: this.sheet.revision, edits: [...this.sheet.edits.values()], accepted });
  }

  /** Ask where the cells of a block go, if it is pasted at `start`. */
  place(rows, start) {
    const [parties, districts] = [this.sheet.parties, this.sheet.districts].map((lines) => lines.map(({ id }) => id));
    return this.#post(this.words.pasteUrl, { rows, parties, districts, start }, this.words.notPasted);
  }

  /** The server's answer, or {error} if there was none. */
  async #post(url, content, failure = this.words.failed) {
    const body = JSON.stringify(content);
    try {
      const headers = { "Content-Type": "application/json" };
      const response = await window.siteFetch(url, { method: "POST", headers, body });
      if ([403, 404].includes(response.status)) return { error: this.words.refused };
      return await response.json();
    } catch {
      return { error: failure };
    }
  }
}
