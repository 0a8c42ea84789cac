"use strict";
// The class hierarchy. Only the rows in view are elements, and a place in the tree is made only when its parent opens,
// so the work does not grow with the number of paths. Text from the ontology is only ever set as text.
(() => {
  const NOTHING = 0, THING = 1;
  const HEIGHT = 24, INDENT = 16; // of a row, in pixels
  const FIRST_ROWS = 60; // levels start open while they fit in so many rows
  const LISTED = 100; // classes in a list of the details

  const [tree, rowsBox, search, onlyInferred, status, details] =
    ["tree", "rows", "search", "inferred", "status", "details"].map((id) => document.getElementById(id));
  const { labels, iris, definitions, nodes, below, links, order } =
    JSON.parse(document.getElementById("data").textContent);

  // A node is a set of equivalent classes, and has the number of the first.
  const members = [], children = [], parents = [];
  nodes.forEach((node, cls) => (members[node] ??= []).push(cls));
  for (let at = 0; at < links.length; at += 3) {
    const link = { child: links[at], parent: links[at + 1], inferred: links[at + 2] === 1 };
    (children[link.parent] ??= []).push(link);
    (parents[link.child] ??= []).push(link);
  }
  const isUnsatisfiable = (node) => node === NOTHING || parents[node]?.[0].parent === NOTHING;
  const hasInferredParent = (node) => parents[node]?.some((link) => link.inferred) ?? false;
  const counted = (number, one, many) => `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

  // A place is one occurrence of a node in the tree, or one class among the matches of a search.
  const newPlace = (cls, parent, inferred, index, siblings) =>
    ({ cls, parent, inferred, index, siblings, depth: parent ? parent.depth + 1 : 0, open: false, below: null });
  const roots = (children[NOTHING] ? [NOTHING, THING] : [THING]).map((node, at, all) =>
    newPlace(node, null, false, at, all.length));
  let rows = [], matches = null, current = 0, placeBeforeSearch = null;

  const canOpen = (place) => !matches && place.cls in children;

  function open(place) {
    place.open = true;
    return (place.below ??= (children[place.cls] ?? []).map((link, at, all) =>
      newPlace(link.child, place, link.inferred, at, all.length)));
  }

  // A node with several parents opens under one only.
  function openAll(top) {
    const seen = new Set(), stack = [top];
    while (stack.length) {
      const place = stack.pop();
      if (seen.has(place.cls) || !canOpen(place)) continue;
      seen.add(place.cls);
      for (const each of open(place).slice().reverse()) stack.push(each);
    }
  }

  function showTree(chosen) {
    const stack = roots.slice().reverse();
    matches = null;
    rows = [];
    while (stack.length) {
      const place = stack.pop();
      rows.push(place);
      if (place.open) for (let at = place.below.length; at--; ) stack.push(place.below[at]);
    }
    status.textContent = "Arrow keys move and open, * opens all below, / searches.";
    choose(rows.indexOf(chosen));
  }

  function toggle(place) {
    if (!canOpen(place)) return;
    if (place.open) place.open = false;
    else open(place);
    showTree(place);
  }

  // Opens a path to a class, by stated links where there are some.
  function reveal(cls) {
    const path = [nodes[cls]];
    for (let above; (above = parents[path.at(-1)]); ) path.push((above.find((link) => !link.inferred) ?? above[0]).parent);
    let place = roots.find((root) => root.cls === path.at(-1));
    if (!place) return;
    for (const node of path.reverse().slice(1)) place = open(place).find((each) => each.cls === node);
    search.value = "";
    onlyInferred.checked = false;
    showTree(place);
    tree.scrollTop = (current + 0.5) * HEIGHT - tree.clientHeight / 2;
    draw();
    tree.focus();
  }

  const folded = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
  const index = [];

  function extendIndex(count) {
    for (const cls of order.slice(index.length, index.length + count)) {
      const label = folded(labels[cls]), iri = folded(iris[cls]);
      const local = iri.slice(Math.max(iri.lastIndexOf("/"), iri.lastIndexOf("#")) + 1);
      index.push({ cls, label, iri, local, text: `${label} ${local} ${local.replace("_", ":")}` });
    }
  }

  // In slices, so that neither loading nor the first search waits for it.
  function indexGradually() {
    extendIndex(2000);
    if (index.length < order.length) setTimeout(indexGradually);
  }

  function find() {
    const query = folded(search.value.trim()), words = query.split(/\s+/), id = query.replace(":", "_");
    if (!query && !onlyInferred.checked) return matches && showTree(placeBeforeSearch);
    if (!matches) placeBeforeSearch = rows[current];
    extendIndex(order.length);
    const ranked = [[], [], []];
    for (const { cls, label, iri, local, text } of index) {
      if (cls === NOTHING || (onlyInferred.checked && !hasInferredParent(nodes[cls]))) continue;
      const exact = label === query || iri === query || local === id;
      // A namespace would match most classes, so it counts only for a word with a slash in it.
      if (exact || words.every((word) => text.includes(word) || (word.includes("/") && iri.includes(word))))
        ranked[exact ? 0 : label.startsWith(query) ? 1 : 2].push(cls);
    }
    rows = matches = ranked.flat().map((cls, at, all) =>
      newPlace(cls, null, hasInferredParent(nodes[cls]), at, all.length));
    status.textContent = `${counted(rows.length, "match", "matches")}.${rows.length ? " Enter shows one in the tree." : ""}`;
    choose(0);
  }

  function element(tag, className, ...content) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...content);
    return made;
  }

  function nameOf(node) {
    const all = members[node], names = all.slice(0, 6).map((cls) => labels[cls]);
    return (all.length > 6 ? [...names, `${(all.length - 6).toLocaleString("en")} more`] : names).join(" ≡ ");
  }

  const inferredMark = () => element("span", "inferred", "inferred");

  function draw() {
    rowsBox.style.height = `${rows.length * HEIGHT}px`;
    const first = Math.floor(tree.scrollTop / HEIGHT), last = first + Math.ceil(tree.clientHeight / HEIGHT);
    // A deep tree slides to the left, so that names stay in view.
    const levels = Math.floor(tree.clientWidth / 2 / INDENT);
    const slid = Math.max(0, ...rows.slice(first, last).map((place) => place.depth - levels));
    const start = Math.max(0, first - 8);
    rowsBox.replaceChildren(...rows.slice(start, last + 8).map((place, at) => drawn(place, start + at, slid)));
    if (document.getElementById(`row-${current}`)) tree.setAttribute("aria-activedescendant", `row-${current}`);
    else tree.removeAttribute("aria-activedescendant");
  }

  function drawn(place, at, slid) {
    const node = nodes[place.cls], style = isUnsatisfiable(node) ? "name unsatisfiable" : "name";
    const name = element("span", style, matches ? labels[place.cls] : nameOf(node));
    const row = element("div", "row", element("span", "toggle"), name);
    if (below[node]) row.append(element("small", "", below[node].toLocaleString("en")));
    if (place.inferred) row.append(inferredMark());
    row.id = `row-${at}`;
    row.style.cssText = `top:${at * HEIGHT}px;height:${HEIGHT}px;padding-left:${Math.max(0, place.depth - slid) * INDENT}px`;
    const aria = { level: place.depth + 1, posinset: place.index + 1, setsize: place.siblings, selected: at === current };
    if (canOpen(place)) aria.expanded = place.open;
    row.setAttribute("role", "treeitem");
    for (const [key, value] of Object.entries(aria)) row.setAttribute(`aria-${key}`, value);
    return row;
  }

  function choose(at) {
    current = Math.max(0, Math.min(at, rows.length - 1));
    rowsBox.style.height = `${rows.length * HEIGHT}px`;
    tree.scrollTop = Math.min(current * HEIGHT, Math.max(tree.scrollTop, (current + 1) * HEIGHT - tree.clientHeight));
    draw();
    details.replaceChildren(...(rows.length ? described(rows[current].cls) : []));
  }

  function anchor(cls) {
    const made = element("a", "", labels[cls]);
    made.href = `#class=${encodeURIComponent(iris[cls])}`;
    return made;
  }

  function* described(cls) {
    const node = nodes[cls];
    const list = (title, items, show) => element("p", "", element("small", "", `${title} `),
      ...items.slice(0, LISTED).flatMap((item, at) => [at ? ", " : "", ...show(item)]),
      items.length > LISTED ? `, and ${(items.length - LISTED).toLocaleString("en")} more` : "");
    yield element("p", "", element("strong", "", labels[cls]), " ", element("small", "", iris[cls]));
    if (isUnsatisfiable(node))
      yield element("p", "unsatisfiable", node === NOTHING ? "The classes below can have no instances." : "Unsatisfiable.");
    else if (parents[node])
      yield list("Parents", parents[node], (link) => [anchor(link.parent), ...(link.inferred ? [" ", inferredMark()] : [])]);
    if (members[node].length > 1)
      yield list("Equivalent to", members[node].filter((other) => other !== cls), (other) => [anchor(other)]);
    if (definitions[cls]) yield element("p", "", definitions[cls]);
  }

  const page = () => Math.max(1, Math.floor(tree.clientHeight / HEIGHT) - 1);
  const activate = (place) => (matches ? reveal(place.cls) : toggle(place));
  const KEYS = {
    ArrowDown: () => choose(current + 1),
    ArrowUp: () => choose(current - 1),
    PageDown: () => choose(current + page()),
    PageUp: () => choose(current - page()),
    Home: () => choose(0),
    End: () => choose(rows.length - 1),
    ArrowRight: (place) => (place.open ? choose(current + 1) : toggle(place)),
    ArrowLeft: (place) => (place.open ? toggle(place) : place.parent && choose(rows.indexOf(place.parent))),
    Enter: activate,
    " ": activate,
    "*": (place) => matches || (openAll(place), showTree(place)),
  };

  function press(event) {
    if (!Object.hasOwn(KEYS, event.key) || !rows.length || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    KEYS[event.key](rows[current]);
  }

  function follow(hash) {
    const cls = iris.indexOf(new URLSearchParams(hash.slice(1).replaceAll("+", "%2B")).get("class"));
    if (cls >= 0) reveal(cls);
  }

  tree.addEventListener("scroll", draw);
  tree.addEventListener("keydown", press);
  // Rows are drawn anew between the two clicks of a double click, so this counts them.
  tree.addEventListener("click", (event) => {
    const row = event.target.closest(".row"), at = Number(row?.id.slice("row-".length));
    if (!row) return;
    choose(at);
    if (event.detail === 2 && !event.target.matches(".toggle")) activate(rows[at]);
    else if (event.target.matches(".toggle")) toggle(rows[at]);
  });
  search.addEventListener("input", find);
  onlyInferred.addEventListener("change", find);
  search.addEventListener("keydown", (event) => {
    if (["ArrowDown", "ArrowUp", "Enter"].includes(event.key) && !event.isComposing) press(event);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      search.value = "";
      find();
    } else if (event.key === "/" && event.target !== search) {
      event.preventDefault();
      search.select();
      search.focus();
    }
  });
  // A link to the class that the address names already causes no change of address.
  document.addEventListener("click", (event) => event.target.closest("a")?.hash === location.hash && follow(location.hash));
  addEventListener("hashchange", () => follow(location.hash));
  new ResizeObserver(draw).observe(tree);

  const thing = roots.at(-1);
  for (let level = [thing], count = 0; level.length; ) {
    level = level.filter(canOpen);
    count += level.reduce((sum, place) => sum + children[place.cls].length, 0);
    if (count > FIRST_ROWS && level[0] !== thing) break;
    level = level.flatMap(open);
  }
  showTree(thing);
  follow(location.hash);
  setTimeout(indexGradually);
})();
