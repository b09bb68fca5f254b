// Draws the dependency graph: buttons over an SVG of the edges.

const NODE = {width: 160, height: 28, column: 196, row: 38};
const MARKS = {passed: "✓", failed: "✗", blocked: "⊘", skipped: "–", reused: "↻", tolerated: "✗"};
let graphFocus = null;

function focusGraph(scene) {
  graphFocus = scene;
  document.querySelector("dialog").close();
  showView("Graph");
  document.querySelector(".node.focus")?.focus();
}

function graphEdges(nodes) {
  const shape = tag => document.createElementNS("http://www.w3.org/2000/svg", tag);
  const picture = shape("svg"), shown = new Set(nodes);
  const level = node => node.row * NODE.row + NODE.height / 2;
  for (const node of nodes) {
    for (const earlier of node.before.filter(other => shown.has(other))) {
      const from = earlier.column * NODE.column + NODE.width, to = node.column * NODE.column;
      const edge = picture.appendChild(shape("path")), middle = (from + to) / 2;
      edge.setAttribute("d", `M${from} ${level(earlier)}C${middle} ${level(earlier)} ` +
        `${middle} ${level(node)} ${to} ${level(node)}m-6 -3l6 3l-6 3`);
      edge.classList.toggle("serves", node.members[0].helpers.includes(earlier.members[0]));
    }
  }
  return picture;
}

function graphButton({members, tone, column, row}) {
  const name = members.length > 1 ? `${count(members.length)} scenes` : plain(members[0].label);
  const node = button(`.node.${tone}`, () => showScenes(members), `${MARKS[tone]} ${name}`);
  node.title = `${name}: ${tone}`;
  node.classList.toggle("focus", members[0] === graphFocus);
  Object.assign(node.style, {left: `${column * NODE.column}px`, top: `${row * NODE.row}px`,
    width: `${NODE.width}px`, height: `${NODE.height}px`});
  return node;
}

function graphView() {
  const all = graphNodes(graphFocus);
  const isSeed = ({members: [scene]}) => graphFocus ? scene === graphFocus : filter.matches(scene);
  const nodes = neighbourhood(all.filter(isSeed).sort(worstFirst));
  if (!nodes.length) return noMatch();
  placeNodes(nodes);
  const canvas = make("div.canvas", graphEdges(nodes), nodes.map(graphButton));
  const last = key => Math.max(...nodes.map(node => node[key])) * NODE[key];
  canvas.style.width = `${last("column") + NODE.width}px`;
  canvas.style.height = `${last("row") + NODE.height}px`;
  return make("div.card",
    make("p.line", legend(), graphFocus && button(".end", () => focusGraph(null), "Whole graph")),
    nodes.length < all.length && make("p.dim.partial",
      `${count(nodes.length)} of ${count(all.length)} nodes. ` +
      "To see others, filter, or open a scene and choose “Show in graph”."),
    make("div.scroller", canvas));
}
