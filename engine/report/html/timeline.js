// When each scene ran: a lane for each stage, and one for each parallel slot.

const STAGES = ["before_all", "before_each", "main", "after_each", "after_all"];
const CELLS = 300; // of the period shown; they bound the bars, however many scenes there are
const endOf = scene => scene.start_ms + scene.duration_ms;

/** The scenes of each bar: those shorter than a cell share one with all that start in it. */
function cellsOf(lane, period) {
  const visible = lane.filter(scene =>
    endOf(scene) >= period.start && scene.start_ms <= period.start + period.length);
  const cellOf = scene => scene.duration_ms > period.length / CELLS ? scene
    : Math.floor(Math.max(0, scene.start_ms - period.start) / period.length * CELLS);
  return [...groupBy(visible, cellOf).values()];
}

function timelineBar(cell, period, isStage) {
  const start = cell.reduce((least, scene) => Math.min(least, scene.start_ms), Infinity);
  const end = cell.reduce((most, scene) => Math.max(most, endOf(scene)), 0);
  const longest = cell.reduce((one, other) => other.duration_ms > one.duration_ms ? other : one);
  const name = plain(longest.label) + (cell.length > 1 ? ` +${count(cell.length - 1)}` : "");
  const left = Math.max(0, start - period.start) / period.length;
  const width = Math.min(1, (end - period.start) / period.length) - left;
  const bar = isStage ? make("span.bar.stage")
    : button(`.bar.${cell.sort(worstFirst)[0].tone}`, () => showScenes(cell), width > .03 && name);
  bar.title = `${name}: ${duration(end - start)}, from ${duration(start)}`;
  Object.assign(bar.style, {left: `${100 * left}%`, width: `${100 * width}%`});
  return bar;
}

function timelineLanes(ran, period) {
  const lane = (title, content) => make("div.lane", make("span.dim", title), content);
  const track = (members, isStage) => make(isStage ? "div.track" : "div.track.slot",
    cellsOf(members, period).map(cell => timelineBar(cell, period, isStage)));
  const stages = groupBy(ran, scene => scene.stage), slots = groupBy(ran, scene => scene.slot);
  const ticks = [0, .25, .5, .75, 1].map(part => duration(period.start + part * period.length));
  return [
    lane("", make("div.axis", ticks.map(tick => make("span", tick)))),
    make("h3", "Stages"),
    STAGES.filter(name => stages.has(name)).map(name => lane(name, track(stages.get(name), true))),
    make("h3", "Slots"),
    [...slots].sort(([left], [right]) => left - right)
      .map(([slot, members]) => lane(`slot ${slot + 1}`, track(members, false))),
  ];
}

function timelineView() {
  const ran = matching().filter(scene => scene.attempts || scene.status === "reused");
  if (!ran.length) return nothing("No scene that ran matches the filter.");
  const whole = scenes.reduce((most, scene) => Math.max(most, endOf(scene)), run.duration_ms || 1);
  const period = {start: 0, length: whole}, lanes = make("div");
  function move(scale, shift) {
    const middle = period.start + period.length * (.5 + shift);
    period.length = Math.min(whole, Math.max(.5, period.length * scale));
    period.start = Math.max(0, Math.min(whole - period.length, middle - period.length / 2));
    fill(lanes, timelineLanes(ran, period));
  }
  move(1, 0);
  const moves = [["Zoom in", .5, 0], ["Zoom out", 2, 0], ["Earlier", 1, -.5], ["Later", 1, .5]];
  return make("div.card", make("p.line", legend(), make("span.end"),
    moves.map(([name, scale, shift]) => button("", () => move(scale, shift), name))), lanes);
}
