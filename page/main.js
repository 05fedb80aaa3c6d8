// Ties the stage, the panel and the address to the server.

import { Link } from "./link.js";
import { create, element, fillList, isInRules, Panel, say } from "./panel.js";
import { Stage } from "./stage.js";

// A view enters the history once it has stood for this many milliseconds.
const REST = 600;
const OWN_HELP = [
  ["wheel, pinch", "zoom"],
  ["the browser's Back", "the view before"],
  ["P; H", "show or hide the panel; this help"],
];

let latest = null;
let resting = 0;
let isRestored = false;

function showStatus() {
  let [kind, text] = ["finished", "Finished"];
  if (stage.isBehind) [kind, text] = ["moved", "Last picture; drawing"];
  else if (latest?.failure) [kind, text] = ["failed", "Cannot be drawn; an earlier picture"];
  else if (latest?.isBusy ?? true) [kind, text] = ["draft", "Draft; refining"];
  const share = kind !== "finished" && latest?.progress;
  element("status").dataset.kind = kind;
  element("status").textContent = share ? `${text} ${Math.round(100 * Math.min(share, 1))}%` : text;
  element("stage").classList.toggle("stale", kind === "failed");
}

function notify(text, offersWaysBack = false) {
  element("notice-text").textContent = text;
  element("notice").hidden = !text;
  element("ways-back").hidden = !offersWaysBack;
}

// The address follows the view at once. Only a move after a rest adds to the history.
function keepInAddress(fields) {
  const hash = `#${new URLSearchParams(fields)}`;
  if (hash !== (location.hash || "#")) {
    if (resting || isRestored) history.replaceState(null, "", hash);
    else history.pushState(null, "", hash);
    clearTimeout(resting);
    resting = isRestored
      ? 0
      : setTimeout(() => {
          resting = 0;
        }, REST);
  }
  isRestored = false;
}

const link = new Link({
  news(state, bitmap) {
    latest = state;
    const isLatest = state.actions >= link.actions;
    stage.take(state, bitmap);
    panel.show(state, isLatest);
    const failure = isInRules(state.failure) && !element("panel").hidden ? "" : state.failure;
    notify(state.message || failure || state.note, state.isLost);
    showStatus();
    if (isLatest && !state.isBusy && !stage.isHeld) keepInAddress(state.address);
  },
  gone: () => start(),
  failed(message) {
    notify(message);
    element("status").dataset.kind = "failed";
    element("status").textContent = "Not drawn";
  },
});

function act(action, map) {
  link.act(action);
  if (action.do === "point" || action.do === "grab") return;
  stage.note(link.actions, map);
  showStatus();
}

const stage = new Stage(act);
const panel = new Panel(act);

/** Opens a tab at the view that the address holds. */
async function start() {
  try {
    const offer = await link.open();
    isRestored = true;
    link.act(stage.startAfresh(), {
      do: "fields",
      fields: [...new URLSearchParams(location.hash.slice(1))],
    });
    stage.note(link.actions);
    showStatus();
    return offer;
  } catch (error) {
    notify(error.message);
    return null;
  }
}

function thumbnailOf(system) {
  const image = create("img", {
    src: `thumbnail?${new URLSearchParams({ system })}`,
    loading: "lazy",
    alt: "",
  });
  const onclick = () => {
    act({ do: "fields", fields: [["system", system]] });
    element("gallery").close();
  };
  return create("button", { onclick }, image, system);
}

const pressKey = (key) => act({ do: "key", key, at: stage.pointedAt });
const togglePanel = () => element("panel").toggleAttribute("hidden");
const showHelp = () => element("help").showModal();

function onKey(event) {
  const isElsewhere =
    event.target.closest("input, textarea, select, dialog") ||
    (event.key === " " && event.target.closest("button, summary"));
  if (isElsewhere || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (key === "p") togglePanel();
  else if (key === "h" || key === "?") showHelp();
  else if (key === "g") {
    element("panel").hidden = false;
    element("segment").closest("details").open = true;
    element("segment").select();
  } else if (key.length === 1) pressKey(event.key);
  else if (/^(Arrow|Home)/.test(key)) pressKey(event.shiftKey ? `Shift+${key}` : key);
  else return;
  event.preventDefault();
}

async function onDownload(event) {
  event.preventDefault();
  event.submitter.disabled = true;
  say(element("download-error"), "");
  try {
    await link.download(element("format").value, element("size").value);
  } catch (error) {
    say(element("download-error"), error.message);
  }
  event.submitter.disabled = false;
}

addEventListener("keydown", onKey);
addEventListener("popstate", start);
addEventListener("pagehide", () => link.close());
addEventListener("pageshow", (event) => event.persisted && start());
for (const button of document.querySelectorAll("[data-key]"))
  button.onclick = () => pressKey(button.dataset.key);
element("toggle-panel").onclick = togglePanel;
element("show-help").onclick = showHelp;
element("choose").onclick = () => element("gallery").showModal();
element("download").onsubmit = onDownload;
element("copy").onclick = () => {
  notify(latest.command);
  navigator.clipboard.writeText(latest.command);
};

const isAtStart = !location.hash;
const offer = await start();
if (offer) {
  fillList(element("keys"), [...offer.help, ...OWN_HELP]);
  element("thumbnails").replaceChildren(...offer.bundled.map(thumbnailOf));
  if (offer.offersBundled && isAtStart) element("gallery").showModal();
}
