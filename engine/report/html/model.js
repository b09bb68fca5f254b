// The records, and what follows from them: links, root causes, chains, and the filter.

const run = JSON.parse(byId("records").textContent);
const artifacts = JSON.parse(byId("artifacts").textContent);
const scenes = run.results;
const TONES = ["failed", "blocked", "tolerated", "skipped", "reused", "passed"]; // worst first
const severalScenarios = scenes.some(scene => scene.scenario !== scenes[0].scenario);

const worstFirst = (left, right) => TONES.indexOf(left.tone) - TONES.indexOf(right.tone);

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

function linkNeeds() {
  for (const [index, scene] of scenes.entries()) {
    scene.index = index;
    scene.tone = scene.tolerated ? "tolerated" : scene.status;
    scene.label = severalScenarios ? `${scene.scenario}/${scene.scene}` : scene.scene;
    scene.needs = [...new Set(scene.needs)].filter(at => at < index).map(at => scenes[at]);
    scene.neededBy = [];
    scene.blocks = [];
    for (const need of scene.needs) need.neededBy.push(scene);
  }
}

/** A blocked scene's reason quotes its root failure, even where no `needs` lead there. */
function linkRoots() {
  const quoted = new Map();
  for (const scene of scenes) {
    if (scene.status === "failed")
      quoted.set(`needs '${scene.scene}', which failed: ${scene.reason}`, scene);
    if (scene.tone !== "blocked") continue;
    const unmet = scene.needs.find(need => need.status === "failed" || need.root);
    scene.root = unmet?.root ?? unmet ?? quoted.get(scene.reason);
    scene.root?.blocks.push(scene);
  }
}

/** Gives each scene its `helpers`: the members, checks and earlier attempts that led up to it. */
function linkHelpers() {
  const waiting = new Map(), attempts = new Map();
  for (const scene of scenes) {
    if (scene.role === "service") {
      scene.helpers = [];
      continue;
    }
    const keyOf = name => JSON.stringify([scene.scenario_key, scene.scenario, scene.slot, name]);
    const key = keyOf(scene.scene), earlier = attempts.get(key);
    scene.helpers = waiting.get(key) ?? [];
    waiting.delete(key);
    if (earlier?.tolerated && earlier.chain < scene.chain) {
      earlier.superseded = true;
      scene.helpers.unshift(...earlier.helpers, earlier);
    }
    attempts.set(key, scene);
    if (scene.role === "member" || scene.role === "check")
      waiting.set(keyOf(scene.serves), [...waiting.get(keyOf(scene.serves)) ?? [], scene]);
  }
}

const stepTexts = step => [step.name, step.message, step.expected, step.actual, step.stdout,
  step.stderr, ...(step.steps ?? []).flatMap(stepTexts)];

function searchText(scene) {
  const steps = scene.steps.flatMap(stepTexts);
  const own = [scene.scenario, scene.label, scene.reason, scene.service_logs];
  return plain([...own, ...steps].join("\n")).toLowerCase();
}

const filter = {
  words: [],
  status: "",
  matches(scene) {
    if (this.status && !(this.status === "flaky" ? scene.flaky : scene.tone === this.status))
      return false;
    return this.words.every(word => (scene.searchText ??= searchText(scene)).includes(word));
  },
};

const matching = () => scenes.filter(scene => filter.matches(scene));

linkNeeds();
linkRoots();
linkHelpers();
