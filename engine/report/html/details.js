// One scene in full, and the dialog that shows it.

const badge = tone => make(`span.badge.${tone}`, tone);
const placeOf = record => record.file && `${record.file}:${record.line}`;

function showDialog(...content) {
  const dialog = document.querySelector("dialog");
  fill(byId("details"), content);
  if (!dialog.open) dialog.showModal();
  byId("close").focus();
}

/** The step within a call whose failure made it fail. The rule is that of report/calls.c. */
function causeOf(call) {
  const last = call.steps?.at(-1);
  return call.status === "failed" && last?.status === "failed" && (!call.message ||
    call.message.startsWith("in '") || call.message.includes(last.message ?? "")) && last;
}

/** A failed step, without those of its inner steps that did not make it fail. */
function onlyCauses(step) {
  const cause = causeOf(step);
  return {...step, steps: cause ? [onlyCauses(cause)] : undefined};
}

function stepView(step) {
  const ending = step.exit_code > 0 ? `exit ${step.exit_code}` : step.outcome?.replace("_", " ");
  const facts = [step.attempt > 1 && `attempt ${step.attempt}`,
    step.status === "failed" && step.outcome !== "returned" && step.exit_code !== 0 && ending,
    step.outcome === "left_out" ? ending : duration(step.duration_ms), placeOf(step)];
  const title = [badge(step.status), make("code", plain(step.name ?? step.act ?? "")),
    make("span.dim", facts.filter(Boolean).join(" · "))];
  return fold(title, () => [
    step.message && !causeOf(step) && make("p.reason", plain(step.message)),
    make("div.pair", textBlock("Expected", step.expected), textBlock("Actual", step.actual)),
    step.diff && diffBlock(step.diff),
    step.stdout && step.stdout.trimEnd() !== step.actual?.trimEnd() &&
      textBlock("stdout", step.stdout),
    step.stderr && textBlock("stderr", step.stderr),
    step.steps ? make("div.called", paged(step.steps, stepView))
      : !step.message && !step.stdout && !step.stderr && make("p.dim", "No output."),
  ], step.status === "failed");
}

function sceneHeading(scene) {
  const facts = [scene.role + (scene.serves ? ` for ${scene.serves}` : ""), scene.stage,
    placeOf(scene), scene.attempts && duration(scene.duration_ms),
    scene.attempts > 1 && `${scene.attempts} attempts`,
    scene.status === "reused" && `saved ${duration(scene.saved_ms)}`];
  return make("div.line", badge(scene.tone), scene.flaky && badge("flaky"),
    make("h2", plain(scene.label)), make("span.dim", facts.filter(Boolean).join(" · ")));
}

/** The members, checks and attempts that ran for a scene, in order. */
function trailView(scene) {
  const chip = link => button(`.chip.${link.tone}`, () => showScene(link),
    link.status === "passed" || link.status === "reused" ? "✓ " : "✗ ", plain(link.scene),
    link.chain > 0 && make("span.dim", ` chain ${link.chain}`));
  return make("p.line.trail", scene.helpers.map(link => [chip(link), "→"]), chip(scene));
}

function sceneFold(title, list) {
  return list.length > 0 && fold(`${title} (${count(list.length)})`, () => paged(list, sceneRow));
}

function sceneView(scene, steps) {
  const isSaidByStep = steps.some(step => step.message && scene.reason.endsWith(step.message));
  return [
    sceneHeading(scene),
    scene.reason && !isSaidByStep && make("p.reason", plain(scene.reason)),
    scene.root && [make("h3", "Root cause"), sceneRow(scene.root)],
    scene.helpers.length > 0 && trailView(scene),
    paged(steps, stepView),
    scene.service_logs && textBlock("Services logged meanwhile", scene.service_logs),
    artifactsView(scene),
    sceneFold("Blocked by this failure", scene.blocks),
  ];
}

function showScene(scene) {
  showDialog(sceneView(scene, scene.steps), sceneFold("Needs", scene.needs),
    sceneFold("Needed by", scene.neededBy),
    !scene.superseded && make("p.line", button(".end", () => focusGraph(scene), "Show in graph")));
}

/** Opens what a bar or a node stands for. */
function showScenes(list) {
  if (list.length === 1) showScene(list[0]);
  else showDialog(make("h2", `${count(list.length)} scenes`), paged(list, sceneRow));
}
