// With --drill-down, a cell is a button. Its data-sets names the set that it counts and its denominator.
let details = null;

const recordsOf = (numbers) =>
  Object.entries(details.datasets)
    .map(([name, { columns, rows }]) => ({ name, columns, rows: numbers.map((number) => rows[number]).filter(Boolean) }))
    .filter(({ rows }) => rows.length);

// USUBJID is the first column of every dataset.
const subjectsOf = (numbers) => [...new Set(recordsOf(numbers).flatMap(({ rows }) => rows.map((row) => row[0])))].sort();

function subjectList(label, set) {
  const subjects = subjectsOf(set.records);
  const heading = make("h3", {}, `${label}: ${counted(subjects.length, "subject")}`);
  const list = make("p", { className: "subjects" });
  for (const subject of subjects) list.append(list.firstChild ? ", " : "", make("span", {}, subject));
  return [heading, make("p", { className: "how" }, set.how), list];
}

function recordTables(numbers, ending = "") {
  const line = (tag, texts) => make("tr", {}, ...texts.map((text) => make(tag, {}, text)));
  return recordsOf(numbers).flatMap(({ name, columns, rows }) => {
    const body = make("tbody");
    for (const row of rows) body.append(line("td", row));
    const heading = make("h3", {}, `${counted(rows.length, "record")} of ${name}${ending}`);
    return [heading, make("table", {}, make("thead", {}, line("th", columns)), body)];
  });
}

// A label that repeats is printed only once, so it is looked for in the rows above.
function cellName(cell) {
  const labels = [];
  for (const other of cell.parentElement.cells) {
    if (other.querySelector("button")) break;
    let row = cell.parentElement;
    while (row && !row.cells[other.cellIndex].textContent.trim()) row = row.previousElementSibling;
    labels.push(row?.cells[other.cellIndex].textContent);
  }
  labels.push(cell.closest("table").tHead.lastElementChild.cells[cell.cellIndex].textContent);
  return `${labels.filter(Boolean).join(" · ")}: ${cell.textContent}`.replace(/\s+/g, " ").trim();
}

function openCell(button) {
  const [own, among] = button.dataset.sets.split("/").map((number) => details.sets[number]);
  const set = own ?? { records: [], how: "", leftOut: {} };
  element("cell-name").textContent = cellName(button.parentElement);
  element("cell-body").replaceChildren(
    ...subjectList(among ? "Numerator" : "Subjects", set),
    ...recordTables(set.records),
    ...(among ? subjectList("Denominator", among) : []),
    ...Object.entries(set.leftOut).flatMap(([reason, numbers]) => recordTables(numbers, ` left out because ${reason}`)),
  );
  button.focus();
  element("cell").showModal();
  element("cell-body").scrollTop = 0;
}

function neighbour(button, key) {
  const column = button.parentElement.cellIndex;
  const all = [...button.closest("tbody").querySelectorAll("button")];
  const line = key === "ArrowUp" || key === "ArrowDown" ? all.filter((one) => one.parentElement.cellIndex === column) : all;
  return line[line.indexOf(button) + (key === "ArrowUp" || key === "ArrowLeft" ? -1 : 1)];
}

element("pages").addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (button) openCell(button);
});
element("pages").addEventListener("keydown", (event) => {
  const next = event.target.matches("button") && event.key.startsWith("Arrow") && neighbour(event.target, event.key);
  if (!next) return;
  event.preventDefault();
  next.focus();
});
addEventListener("hashchange", () => element("cell").close());
