// The page's connection to its tab on the server: actions go up in order, and news comes back.

class Refusal extends Error {
  constructor(status, cause) {
    super(cause);
    this.status = status;
  }
}

const GONE = 410;

async function ask(path, body) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(path, body === undefined ? {} : { method: "POST", headers, body });
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response;
}

export class Link {
  /** How many actions have been given. News says how many it has seen. */
  actions = 0;
  #tab = null;
  #waiting = [];
  #sent = 0;
  #picture = 0;
  #isSending = false;
  #isListening = false;

  /** `listener` takes `news(state, bitmap)`, `gone()` and `failed(message)`. */
  constructor(listener) {
    this.listener = listener;
  }

  /** Starts anew with a tab of its own, and returns what the server offers. */
  async open() {
    this.close();
    const offer = await (await ask("open", "")).json();
    this.#tab = offer.tab;
    this.#waiting = [];
    this.actions = this.#sent = this.#picture = 0;
    return offer;
  }

  close() {
    if (this.#tab) navigator.sendBeacon(`close?tab=${this.#tab}`, "");
    this.#tab = null;
  }

  act(...actions) {
    this.#waiting.push(...actions);
    this.actions += actions.length;
    this.#send();
  }

  /** Has the browser save it, once the server has begun. Throws the server's refusal. */
  async download(format, size) {
    const path = `download?${new URLSearchParams({ tab: this.#tab, format, size })}`;
    const name = await (await ask(path, "")).text();
    Object.assign(document.createElement("a"), { href: path, download: name }).click();
  }

  async #send() {
    if (this.#isSending) return;
    this.#isSending = true;
    while (this.#tab && this.#waiting.length > 0) {
      const tab = this.#tab;
      const actions = this.#waiting.splice(0);
      try {
        await ask(`act?tab=${tab}`, JSON.stringify(actions));
        if (tab === this.#tab) this.#sent += actions.length;
        this.#listen();
      } catch (error) {
        if (tab === this.#tab) this.actions -= actions.length;
        this.#fail(tab, error);
      }
    }
    this.#isSending = false;
  }

  // A page at rest holds no connection, since a browser allows only six for all its tabs.
  async #listen() {
    if (this.#isListening) return;
    this.#isListening = true;
    for (let goesOn = true; goesOn && this.#tab; ) {
      const tab = this.#tab;
      try {
        const response = await ask(`news?tab=${tab}&picture=${this.#picture}`);
        const bytes = new Uint8Array(await response.arrayBuffer());
        const end = bytes.indexOf("\n".charCodeAt(0));
        const state = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
        const bitmap =
          state.picture && (await createImageBitmap(new Blob([bytes.subarray(end + 1)])));
        if (tab !== this.#tab) continue;
        this.#picture = state.picture?.number ?? this.#picture;
        this.listener.news(state, bitmap);
        goesOn = state.isBusy || state.actions < this.#sent;
      } catch (error) {
        goesOn = tab !== this.#tab;
        this.#fail(tab, error);
      }
    }
    this.#isListening = false;
  }

  #fail(tab, error) {
    if (tab !== this.#tab) return;
    if (error.status === GONE) this.listener.gone();
    else
      this.listener.failed(
        error.status ? error.message : "The server does not answer. Is the tunnel still open?",
      );
  }
}
