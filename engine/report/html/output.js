// What steps wrote and left behind: logs, diffs and artifacts.

/** Drops terminal escape sequences, and shows other control characters as their symbols. */
function plain(text) {
  return text
    .replace(/\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b\n]*(\x07|\x1b\\)|\x1b\([0-~]/g, "")
    .replace(/\r\n?/g, "\n")
    .replace(/[\0-\x08\x0b-\x1f]/g, control => String.fromCharCode(0x2400 + control.charCodeAt(0)));
}

function textBlock(title, text) {
  return text !== null && make("div", make("h3", title), make("pre", plain(text) || " "));
}

function diffBlock(diff) {
  const kinds = {"+": "span.added", "-": "span.removed"};
  const lines = plain(diff).split(/^/m).map(line => make(kinds[line[0]] ?? "span", line));
  return [make("h3", "Diff"), make("pre.diff", lines)];
}

function artifactView(file) {
  const title = [make("code", plain(file.name)), make("span.dim", `${count(file.size)} bytes`)];
  if (file.image)
    return fold(title, () => Object.assign(make("img"), {src: file.image, alt: file.name}), true);
  if (file.text !== undefined) return fold(title, () => make("pre", plain(file.text)));
  return make("p.line", title, make("span.dim", `not included: ${file.omitted}`));
}

function artifactsView(scene) {
  if (!scene.artifacts) return null;
  const {files, more, error} = artifacts[scene.index];
  return make("div.artifacts", make("h3", "Artifacts"), make("code.dim", scene.artifacts),
    error && make("p.dim", `The folder cannot be read: ${error}`),
    files.map(artifactView),
    more && make("p.dim", "The folder has more files."));
}
