// The head of the page: the verdict, and counts that agree with the console's.

const tonesInUse = TONES.filter(tone => scenes.some(scene => scene.tone === tone));
const legend = () => tonesInUse.map(badge);

function tallyOf(scene) {
  const isClosing = scene.role === "closer" || scene.role === "cleanup";
  if (scene.role === "service") return "Services that ended";
  if (scene.tolerated || (isClosing && scene.status === "skipped")) return null;
  if (scene.role === "test" || scene.role === "when") return "Tests";
  return isClosing || scene.stage.startsWith("after_") ? "Clean-up" : "Set-up";
}

function tallyCard(title, members) {
  const parts = [...groupBy([...members].sort(worstFirst), scene => scene.tone)];
  const flaky = members.filter(scene => scene.flaky).length;
  const meter = parts.map(([tone, {length}]) => {
    const part = make(`span.${tone}`);
    part.style.flexGrow = length;
    return part;
  });
  return make("div.card", make("h3", title), make("div.line",
    parts.map(([tone, {length}]) => make(`span.figure.${tone}`, `${count(length)} ${tone}`)),
    flaky > 0 && make("span.figure.flaky", `(${count(flaky)} flaky)`)), make("div.meter", meter));
}

function showSummary() {
  const verdicts = {passed: "Passed", failed: "Failed", interrupted: "Interrupted",
    empty: "No test ran", running: "Unfinished"};
  const verdict = verdicts[run.status] ?? run.status;
  document.title = `${verdict} · insdog report`;
  fill(byId("verdict"), verdict).className = run.status;
  const facts = [run.id && `run ${run.id}`, new Date(run.started_at_ms).toLocaleString(),
    duration(run.duration_ms)];
  fill(byId("about"), facts.filter(Boolean).join(" · "), " · ",
    make("code", plain(run.command ?? "")), run.seed !== null && ` · seed ${exactSeed()}`);
  const tallies = groupBy(scenes, tallyOf);
  const saved = scenes.reduce((sum, scene) => sum + scene.saved_ms, 0);
  fill(byId("tallies"),
    ["Tests", "Set-up", "Clean-up", "Services that ended"].map(title =>
      tallies.has(title) && tallyCard(title, tallies.get(title))),
    tonesInUse.includes("reused") && make("div.card", make("h3", "Reuse"),
      make("span.figure.reused", `saved ${duration(saved)}`)));
}

/** A seed may have more digits than a number of JavaScript holds. */
function exactSeed() {
  return byId("records").textContent.match(/"seed": (\d+)/)[1];
}
