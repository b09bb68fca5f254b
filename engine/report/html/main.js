// Wires the controls to the views.

const VIEWS = {"Failures": failuresView, "Scenes": scenesView, "Timeline": timelineView,
  "Graph": graphView, "Chains and reuse": setupView};
let currentView = failures.length ? "Failures" : "Scenes";

function showView(name) {
  currentView = name;
  for (const tab of byId("views").children) tab.ariaCurrent = String(tab.textContent === name);
  fill(document.querySelector("main"), VIEWS[name]());
}

function applyFilter() {
  filter.words = byId("text").value.toLowerCase().split(/\s+/).filter(Boolean);
  filter.status = byId("status").value;
  graphFocus = null;
  showView(currentView);
}

function setUpTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)"), root = document.documentElement;
  function setDark(isDark) {
    root.classList.toggle("dark", isDark);
    fill(byId("theme"), isDark ? "Light theme" : "Dark theme");
  }
  system.onchange = () => setDark(system.matches);
  byId("theme").onclick = () => setDark(!root.classList.contains("dark"));
  setDark(system.matches);
}

function setUpControls() {
  const dialog = document.querySelector("dialog");
  fill(byId("views"), Object.keys(VIEWS).map(name => button("", () => showView(name), name)));
  byId("status").append(...[...TONES, "flaky"].map(tone => make("option", tone)));
  byId("text").oninput = byId("status").onchange = applyFilter;
  byId("close").onclick = () => dialog.close();
  dialog.onmousedown = event => {
    if (event.clientX < dialog.getBoundingClientRect().left) dialog.close();
  };
  document.onkeydown = event => {
    if (event.key !== "/" || event.target === byId("text") || dialog.open) return;
    event.preventDefault();
    byId("text").focus();
  };
}

setUpTheme();
setUpControls();
showSummary();
applyFilter();
