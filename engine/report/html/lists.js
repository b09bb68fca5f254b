// The views that are lists: all scenes, and chains and reuse.

const nothing = text => make("p.card.dim", text);
const noMatch = () => nothing(scenes.length ? "No scene matches the filter." : "No scene ran.");

function sceneRow(scene) {
  const time = scene.status === "reused" ? `saved ${duration(scene.saved_ms)}`
    : scene.attempts > 0 && duration(scene.duration_ms);
  return button(".row", () => showScene(scene), badge(scene.tone),
    make("span.name", plain(scene.label)), scene.flaky && badge("flaky"),
    make("span.dim.note", plain(scene.reason) || `${scene.role} · ${scene.stage}`),
    make("span.dim.end", time));
}

const ORDERS = {
  "worst first": worstFirst,
  "as they started": (left, right) => left.start_ms - right.start_ms,
  "slowest first": (left, right) => right.duration_ms - left.duration_ms,
};

function scenesView() {
  const shown = matching(), list = make("div");
  if (!shown.length) return noMatch();
  const order = make("select.end", Object.keys(ORDERS).map(name => make("option", name)));
  order.ariaLabel = "Order";
  order.onchange = () => fill(list, paged([...shown].sort(ORDERS[order.value]), sceneRow));
  order.onchange();
  const total = make("span.dim.total", `${count(shown.length)} of ${count(scenes.length)} scenes`);
  return make("div.card", make("p.line", total, order), list);
}

function chainCard(scene) {
  const verdict = scene.status === "failed" ? "failed at" : "took";
  return make("div.card.chain", make("div.line", badge(scene.tone), make("h2", plain(scene.label)),
    make("span.dim", `${verdict} chain ${scene.chain}`)), trailView(scene));
}

function setupView() {
  const shown = matching();
  const chained = shown.filter(scene =>
    scene.chain && !scene.superseded && scene.status !== "reused");
  const reused = shown.filter(scene => scene.status === "reused");
  // A scene that passed has a reason only if its kept state would not do.
  const rebuilt = shown.filter(scene => scene.status === "passed" && scene.reason);
  return [
    make("h2", "Chains"),
    chained.length ? paged(chained, chainCard, 25) : nothing("None."),
    make("h2", "Reused"),
    reused.length ? make("div.card", paged(reused, sceneRow)) : nothing("None."),
    rebuilt.length > 0 && [make("h2", "Not reused"), make("div.card", paged(rebuilt, sceneRow))],
  ];
}
