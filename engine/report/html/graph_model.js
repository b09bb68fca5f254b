// Which nodes the graph shows, and where. Every edge points to an earlier scene.

const MOST_NODES = 150;
const FEWEST_COLLAPSED = 6;

/** A node for each scene, but one for many leaves that have the same needs and status. */
function graphNodes(focus) {
  const helping = new Set(scenes.flatMap(scene => scene.helpers));
  const isLeaf = scene =>
    !scene.neededBy.length && !scene.helpers.length && !helping.has(scene) && scene !== focus;
  const likeness = scene => !isLeaf(scene) ? scene.index
    : `${scene.tone} ${filter.matches(scene)} ${scene.needs.map(need => need.index)}`;
  const nodes = [...groupBy(scenes.filter(scene => !scene.superseded), likeness).values()]
    .flatMap(like => like.length < FEWEST_COLLAPSED ? like.map(scene => [scene]) : [like])
    .map(members => ({members, tone: members[0].tone, index: members[0].index, after: []}));
  const nodeOf = new Map(nodes.map(node => [node.members[0], node]));
  for (const node of nodes) {
    const {needs, helpers} = node.members[0];
    node.before = [...needs, ...helpers].map(scene => nodeOf.get(scene)).filter(Boolean);
    for (const earlier of node.before) earlier.after.push(node);
  }
  return nodes;
}

/** The seeds, each with what leads to it and follows from it, nearest first, while there is room. */
function neighbourhood(seeds) {
  const shown = new Set(), walked = {before: new Set(), after: new Set()};
  for (const seed of seeds) {
    const queue = [[seed, "before"], [seed, "after"]];
    for (const [node, way] of queue) {
      if (shown.size === MOST_NODES) return [...shown];
      if (walked[way].has(node)) continue;
      walked[way].add(node);
      shown.add(node);
      for (const next of node[way]) queue.push([next, way]);
    }
  }
  return [...shown];
}

/** Puts each node in the column after all that it needs, near their rows. */
function placeNodes(nodes) {
  const placedBefore = node => node.before.filter(earlier => earlier.column !== undefined);
  for (const node of nodes.sort((left, right) => left.index - right.index))
    node.column = Math.max(-1, ...placedBefore(node).map(earlier => earlier.column)) + 1;
  const columns = groupBy(nodes, node => node.column);
  for (let column = 0; column < columns.size; column++) {
    for (const node of columns.get(column)) {
      const rows = placedBefore(node).map(earlier => earlier.row);
      node.row = rows.length ? Math.floor(rows.reduce((sum, row) => sum + row) / rows.length) : 0;
    }
    const isAlone = node => !node.before.length && !node.after.length;
    let free = 0;
    for (const node of columns.get(column).sort((a, b) => isAlone(a) - isAlone(b) || a.row - b.row))
      free = (node.row = Math.max(node.row, free)) + 1;
  }
}
