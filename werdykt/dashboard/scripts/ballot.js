// One press is sent for each ballot, with all that the ballot showed. See ballot.py.

const TOO_SOON_MS = 500; // to have read a comment that has just appeared
const VOTES = ["non-toxic", "toxic", "unsure"];
const TYPING = 'textarea, [contenteditable], input:not([type="checkbox"], [type="radio"], [type="button"])';
const TICKS = 'input[name="case"]:enabled';

// Streamlit may load this module anew for each ballot.
const shared = (window.werdyktBallots ??= { drafts: new Map(), listening: false });

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function select(name, options, value) {
  const choices = options.map(({ id, label }) => make("option", { value: id, selected: id === value }, label));
  return make("select", { name }, ...choices);
}

function onKey(event) {
  if (event.target.matches(TYPING)) {
    if (event.target.closest(".ballot") && ["Enter", "Escape"].includes(event.key)) event.target.blur();
    return;
  }
  if (event.ctrlKey || event.metaKey || event.altKey || !/^[a-z]$/i.test(event.key)) return;
  const button = document.querySelector(`.ballot [aria-keyshortcuts="${event.key.toUpperCase()}"]`);
  if (!button) return;
  event.preventDefault(); // or a list with the focus would jump to that letter
  if (!event.repeat) button.click();
}

function tickAll() {
  const boxes = [...document.querySelectorAll(`${TICKS}:not(.by-hand)`)];
  const wanted = boxes.some((box) => !box.checked);
  for (const box of boxes) box.checked = wanted;
}

function drawFields({ labels, rules, rule, scopes }, draft) {
  const inputs = [
    select("rule", rules, draft.rule ?? rule),
    ...(scopes.length ? [select("same", scopes, draft.same)] : []),
    make("input", { name: "reason", value: draft.reason ?? "", maxLength: 2000, autocomplete: "off" }),
  ];
  return make("div", { className: "fields" }, ...inputs.map((input) => make("label", {}, labels[input.name], input)));
}

export default function ({ data, parentElement, setStateValue }) {
  if (!shared.listening) document.addEventListener("keydown", onKey);
  shared.listening = true;

  const drawn = parentElement.querySelector(".ballot");
  const signature = JSON.stringify(data);
  if (drawn?.signature === signature) return;
  drawn?.remove();

  // New labels alone, as in another language, are no reason to wait again.
  const covers = JSON.stringify([data.key, data.fields?.scopes.map(({ cases }) => cases)]);
  const opensAt = drawn?.covers === covers ? drawn.opensAt : performance.now() + TOO_SOON_MS;
  const wait = opensAt - performance.now();

  const draft = shared.drafts.get(data.subject) ?? {};
  const form = make("fieldset", { className: "ballot", signature, covers, opensAt });
  form.dataset.subject = data.subject;
  form.oninput = ({ target }) => shared.drafts.set(data.subject, Object.assign(draft, { [target.name]: target.value }));

  function press(button) {
    const value = (name) => form.elements[name]?.value || null;
    const ticked = [...document.querySelectorAll(`${TICKS}:checked`)].map((box) => box.value);
    const cases = data.fields?.scopes.find(({ id }) => id === value("same"))?.cases ?? ticked;
    form.disabled = true;
    delete draft.same; // a vote on many is chosen anew each time
    setStateValue("press", { button, cases, reason: value("reason"), rule: value("rule"), same: value("same") });
  }

  const buttons = data.buttons.map(({ id, label, key }) => {
    const button = make("button", { type: "button", className: `vote-${id}` }, label);
    button.onclick = id === "tick_all" ? tickAll : () => press(id);
    if (key) {
      button.setAttribute("aria-keyshortcuts", key);
      button.append(make("kbd", { ariaHidden: "true" }, key));
    }
    button.disabled = wait > 0 && VOTES.includes(id);
    setTimeout(() => (button.disabled = false), wait);
    return button;
  });
  form.append(make("div", { className: "buttons" }, ...buttons), data.fields ? drawFields(data.fields, draft) : "");
  parentElement.append(form);
}
