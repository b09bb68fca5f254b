// What failed the run, each with the scenes that it blocked, and the services that ended unasked.

const failures = scenes.filter(scene => scene.role === "service" ||
  scene.tone === "failed" || scene.blocks.length || (scene.tone === "blocked" && !scene.root));

function failureCard(scene) {
  const lastFailed = scene.steps.filter(step => step.status === "failed").slice(-1);
  return make("section.card.failure", sceneView(scene, lastFailed.map(onlyCauses)),
    make("p.line", button(".end", () => showScene(scene), "Details")));
}

function failuresView() {
  if (!failures.length) return nothing("Nothing failed.");
  const shown = failures.filter(scene =>
    filter.matches(scene) || scene.blocks.some(blocked => filter.matches(blocked)));
  return shown.length ? paged(shown, failureCard, 20) : nothing("No failure matches the filter.");
}
