// For every page: cookies, double clicks, the menu on a phone, and Streamlit's own English.

const DOUBLE_CLICK_MS = 600;
const NARROW = matchMedia("(max-width: 768px)");
const THEIR_PARTS = ["stFileUploaderDropzone", "stMainMenuPopover", "stSelectboxVirtualDropdownEmpty"]
  .map((name) => `[data-testid="${name}"]`)
  .join();

const english = new WeakMap(); // a text node, and what Streamlit wrote in it
let words, ticket, revealed, lastClick;

// A quick page may have drawn a new button under the pointer before the second click.
function dropSecondClick(event) {
  const byKeyboard = event.detail === 0;
  if (byKeyboard || !event.target.closest('[class*="st-key-act_"] button')) return;
  const { timeStamp, clientX, clientY } = event;
  const near = lastClick && Math.hypot(clientX - lastClick.clientX, clientY - lastClick.clientY) < 5;
  if (near && timeStamp - lastClick.timeStamp < DOUBLE_CLICK_MS) event.stopPropagation();
  lastClick = { timeStamp, clientX, clientY };
}

function closeMenu(event) {
  if (NARROW.matches && event.target.closest('[data-testid="stSidebarNavLink"]')) {
    const close = '[data-collapsed="false"] [data-testid="stSidebarCollapseButton"] button';
    setTimeout(() => document.querySelector(close)?.click(), 100);
  }
}

// A new message or result may lie off the screen.
function reveal() {
  const news = [...document.querySelectorAll("[data-news]")].at(0);
  if (news && news.dataset.news !== revealed) {
    revealed = news.dataset.news;
    const { top } = news.getBoundingClientRect();
    if (top < 60 || top > innerHeight - 200) news.scrollIntoView({ block: "start" });
  }
}

function translate() {
  for (const part of document.querySelectorAll(THEIR_PARTS)) {
    const texts = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const node = texts.currentNode;
      const written = english.get(node) ?? node.data;
      const phrase = Object.keys(words).find((start) => written.startsWith(start));
      if (!phrase) continue;
      english.set(node, written);
      const wanted = words[phrase] + written.slice(phrase.length);
      if (node.data !== wanted) node.data = wanted;
    }
  }
}

export default function ({ data }) {
  if (!words) {
    document.addEventListener("click", dropSecondClick, true);
    document.addEventListener("click", closeMenu);
    new MutationObserver(() => [reveal(), translate()]).observe(document.body, { childList: true, subtree: true });
  }
  words = data.words;
  document.documentElement.lang = data.language;
  reveal();
  translate();
  if (data.ticket && data.ticket !== ticket) {
    ticket = data.ticket;
    fetch("werdykt-cookies", { method: "POST", headers: { "Werdykt-Ticket": ticket }, keepalive: true });
  }
}
