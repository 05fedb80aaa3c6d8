// The controls and the readouts. Whatever comes from a system goes in as text, never as markup.

export const element = (id) => document.getElementById(id);

export function create(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function say(place, text) {
  place.textContent = text;
  place.hidden = !text;
}

export function fillList(list, rows) {
  list.replaceChildren(
    ...rows.flatMap(([term, value]) => [create("dt", {}, term), create("dd", {}, value)]),
  );
}

/** Whether an error names a place in what the user has typed. */
export const isInRules = (error) => /^(rules|axiom):/.test(error);

function sliderFor({ name, range: [min, max] }) {
  const inputs = [
    create("input", { type: "range", min, max, step: (max - min) / 400 }),
    create("input", { className: "number", inputMode: "decimal", ariaLabel: name }),
  ];
  for (const input of inputs) input.dataset.field = `set.${name}`;
  return create("label", { className: "row" }, name, ...inputs);
}

export class Panel {
  #constants = "";
  #words = [element("axiom"), element("rules")];

  constructor(act) {
    const panel = element("panel");
    const set = ({ target }) =>
      act({ do: "fields", fields: [[target.dataset.field, target.value.trim()]] });
    panel.addEventListener("input", (event) => {
      if (event.target.type === "range") set(event);
      const [axiom, rules] = this.#words.map((field) => field.value);
      if (this.#words.includes(event.target)) act({ do: "words", axiom, rules });
    });
    panel.addEventListener("change", (event) => {
      if (event.target.dataset.field && event.target.type !== "range") set(event);
    });
    element("seek").onsubmit = (event) => {
      event.preventDefault();
      const segment = element("segment").value.trim();
      if (segment) act({ do: "seek", segment, closely: event.submitter.value !== "" });
      document.activeElement.blur();
    };
  }

  /** With `isLatest`, the state has seen all that the user has done, so it may fill the fields. */
  show(state, isLatest) {
    const { name, uses, constants, settings, axiom, rules, mostIterations } = state.controls;
    element("name").textContent = name;
    document.title = `${name}, n=${settings.iterations} · lsys`;
    fillList(element("readouts"), state.readouts);
    say(
      element("rules-error"),
      state.rulesError || (isInRules(state.failure) ? state.failure : ""),
    );
    for (const part of document.querySelectorAll("[data-needs]"))
      part.hidden = !uses[part.dataset.needs];
    for (const [id, isOn] of Object.entries({
      grow: state.grows,
      turn: state.turns,
      dive: state.dives,
    })) {
      element(id).ariaPressed = isOn;
    }
    const layout = JSON.stringify(constants.map((constant) => [constant.name, constant.range]));
    if (layout !== this.#constants)
      element("constants").replaceChildren(...constants.map(sliderFor));
    this.#constants = layout;
    if (!isLatest) return;

    document.querySelector('[type="range"][data-field="iterations"]').max = mostIterations;
    const values = new Map(Object.entries(settings));
    for (const constant of constants)
      values.set(`set.${constant.name}`, Number(constant.value.toPrecision(6)));
    for (const input of document.querySelectorAll("[data-field]")) {
      const isTypedIn = input === document.activeElement && input.type === "text";
      if (!isTypedIn) input.value = values.get(input.dataset.field);
    }
    if (state.rulesError || this.#words.includes(document.activeElement)) return;
    this.#words[0].value = axiom;
    this.#words[1].value = rules.trimEnd();
  }
}
