import { KEY_COLORS, drawAggregate, drawLag, drawRate, drawWindows } from "./charts.js";
import { UNKNOWN, clock, counted, el, epoch, figure, number, span } from "./format.js";

const REFRESH_MILLIS = 2000;
const PATIENCE_MILLIS = 60000;
const ROWS = 32;
const MAP_FROM = 8;
const BANNERS = 4;
const STATES = {
  running: ["Running", "good"],
  stopped: ["Stopped", ""],
  failed: ["Failed", "bad"],
  dead: ["Not running", "bad"],
  unknown: ["Unknown", "warn"],
  absent: ["No job yet", ""],
};

const byId = (id) => document.getElementById(id);
const age = (status, time) => span(Math.max(0, epoch(status.at) - epoch(time)));

/** Leaves alone what has not changed, so that a selection survives a refresh. */
function fill(id, ...children) {
  const target = byId(id);
  const next = target.cloneNode(false);
  next.append(...children);
  if (!next.isEqualNode(target)) target.replaceChildren(...next.childNodes);
}

/** One line of users' text, with all of it on hover. */
function text(tag, content) {
  return Object.assign(el(tag, "text", content), { title: content });
}

/** A path by its end, which is what tells it from its neighbours. */
function place(tag, location) {
  const parts = location.split("/");
  const isLong = location.length > 30 && parts.length > 3 && !location.startsWith("jdbc:");
  const shown = isLong ? `…/${parts.slice(-2).join("/")}` : location;
  return Object.assign(el(tag, "", shown), { title: location });
}

/** A column whose heading starts with * takes the spare width. */
function table(headings, rows) {
  const kind = (i) => (headings[i].startsWith("*") ? "wide" : "");
  const head = headings.map((heading, i) => el("th", kind(i), heading.replace("*", "")));
  const body = rows.map(({ tone, cells }) =>
    el("tr", tone, ...cells.map((cell, i) => el("td", kind(i), ...[cell].flat()))));
  return el("table", "", el("thead", "", el("tr", "", ...head)), el("tbody", "", ...body));
}

const banner = (tone, title, words) => el("p", `banner ${tone}`, el("b", "", title), words);

function showState(label, tone, subject) {
  fill("state", label);
  byId("state").className = `pill ${tone}`;
  document.title = `${label} · ${subject}`;
}

function showHeader(status) {
  const hubs = status.hubs.join(", ") || "Hubbeam";
  const refusals = status.outputs.map((output) => output.refusing).filter(Boolean);
  const [label, tone] = status.problems.length ? ["Held back", "warn"]
    : status.running && status.alerts.length + refusals.length ? ["Running, with alerts", "warn"]
    : STATES[status.state];
  showState(label, tone, hubs);
  fill("hubs", hubs);
  const run = status.run ? `${status.replay ? "Replay, run" : "Run"} ${status.run} · ` : "";
  fill("checkpoint", run, place("span", status.checkpoint));
  fill("summary", tone === "bad" ? "" : status.summary);
  const more = status.problems.length - BANNERS;
  fill("banners",
    ...(tone === "bad" ? [banner("bad", label, status.summary)] : []),
    ...status.alerts.map((alert) => banner("bad", "Alert", alert)),
    ...refusals.map((refusal) => banner("bad", "Refusing", refusal)),
    ...status.problems.slice(0, BANNERS).map((problem) =>
      banner("warn", `Held by ${problem.subject} for ${age(status, problem.since)}`, problem.text)),
    ...(more > 0 ? [banner("warn", "And", counted(more, "more problem"))] : []),
    ...status.warnings.map((warning) => banner("warn", "Warning", warning)));
  const source = status.figuresAt
    ? ` ${status.hubAsked ? "The hub was asked" : "The job saw the hub"} ${age(status, status.figuresAt)} ago.`
    : "";
  fill("updated", `Updated at ${clock(epoch(status.at))}.${source} Times are UTC.`);
}

function tile(name, value, note, tone = "") {
  return el("div", `tile ${tone}`, el("dt", "", name), el("dd", "value", value), el("dd", "", el("small", "", note)));
}

function timeLeftTile({ secondsLeft, retentionSeconds, retentionFrom, expiredEvents }) {
  const name = "Time left to read";
  if (expiredEvents) return tile(name, "None", `${figure(expiredEvents)} expired unread`, "bad");
  if (retentionSeconds == null) return tile(name, UNKNOWN, "retention is unknown");
  const share = secondsLeft == null ? 1 : secondsLeft / retentionSeconds;
  const note = `of ${span(retentionSeconds)} retention, ${retentionFrom === "flag" ? "as given" : "estimated"}`;
  return tile(name, span(secondsLeft), note, share < 0.2 ? "bad" : share < 0.5 ? "warn" : "");
}

function showTiles(status) {
  const old = !status.running && !status.hubAsked && status.figuresAt;
  const held = status.watermarkHeldBy;
  const lost = status.gapEvents + status.outputGapEvents;
  fill("tiles",
    tile("Stored", figure(status.events),
      (status.eventsPerSecond == null ? "events" : `${number(status.eventsPerSecond)} a second`)
      + (status.leftOut == null ? "" : `, with ${figure(status.leftOut)} left out`)),
    tile("Lag", span(status.lagSeconds),
      `${counted(status.lagEvents, "event")} ${old ? `as of ${age(status, status.figuresAt)} ago` : "waiting"}`,
      lateness(status, status)),
    timeLeftTile(status),
    tile("Watermark", status.watermark ? `${age(status, status.watermark)} ago` : UNKNOWN,
      held != null ? `held by partition ${held}` : status.running && status.watermark ? "follows the clock" : ""),
    tile("Dead letters", figure(status.deadLetters),
      status.deadLetters ? "kept, each with its reason" : "none refused", status.deadLetters ? "warn" : ""),
    tile("Gaps", figure(lost),
      status.outputGapEvents ? "events lost to some output" : lost ? "events expired unread" : "none reported",
      lost ? "bad" : ""));
}

function showHistory({ history, running }) {
  const points = history.filter((point) => point.storedPerSecond != null);
  const column = (name) => points.map((point) => point[name]);
  const times = column("at").map(epoch);
  const instead = points.length < 2 && (running ? "Gathering figures…" : "The last run left no history.");
  drawRate([times, column("storedPerSecond"), column("arrivedPerSecond")], instead);
  drawLag([times, column("lagEvents"), column("lagSeconds")], instead);
}

function showWindows({ outputs }) {
  const counters = outputs.filter((output) => output.inUse && output.settings.startsWith("window "));
  const output = counters.find((one) => one.windows.length) ?? counters[0];
  const windows = output?.windows ?? [];
  const instead = !output ? "This job counts nothing."
    : !output.publishedThrough ? "No window has closed yet."
    : !windows.length && `Published through ${output.publishedThrough}. See ${output.name} for the counts.`;
  fill("window-note", output?.settings.replace(/, \{"columns".*/s, "") ?? "");
  const top = windows.at(-1)?.top ?? [];
  const rows = top.map(({ key, count }) => ({ cells: [text("span", key), number(count)] }));
  fill("keys", ...(rows.length ? [table(["*Latest window", ""], rows)] : []));
  drawWindows([windows.map((one) => epoch(one.end)), windows.map((one) => one.count)], instead);
}

function showAggregate({ outputs }) {
  const windows = outputs.find((one) => one.inUse && one.windows.some((window) => window.aggregates))?.windows ?? [];
  const rows = windows.map((window) => new Map(Object.entries(window.aggregates ?? {})));
  const names = [...new Set(rows.flatMap((row) => [...row.values()].flatMap(Object.keys)))];
  byId("aggregate-card").hidden = !names.length;
  if (!names.length) return;
  const choice = byId("aggregate");
  fill("aggregate", ...names.map((name) => Object.assign(el("option", "", name), { value: name })));
  choice.onchange = () => showAggregate({ outputs });
  const keys = [...rows.findLast((row) => row.size).keys()];
  const colors = Object.keys(KEY_COLORS);
  fill("aggregate-keys", ...keys.flatMap((key, i) => (key ? [el("i", `key ${colors[i]}`), el("bdi", "", key)] : [])));
  drawAggregate(windows.map((window) => epoch(window.end)), keys,
    keys.map((key) => rows.map((row) => row.get(key)?.[choice.value] ?? null)));
}

/** Some lag is how batches work. More than a few batches' worth is coloured. */
const lateness = (status, { lagSeconds }) =>
  (lagSeconds > Math.max(10, 3 * status.intervalSeconds) ? "late" : "");

function showMap(status, most) {
  const { partitions } = status;
  byId("map").hidden = partitions.length <= MAP_FROM;
  fill("map", ...partitions.map((partition) => {
    const cell = el("i", partition.error ? "bad" : lateness(status, partition));
    cell.title = `Partition ${partition.id}: ${counted(partition.lagEvents, "event")} waiting`;
    cell.style.setProperty("--share", `${partition.error ? 100 : Math.round((partition.lagEvents / most) * 100)}%`);
    return cell;
  }));
}

function showPartitions(status) {
  const { partitions, hubs } = status;
  const most = Math.max(1, ...partitions.map((partition) => partition.lagEvents));
  const many = partitions.length > MAP_FROM;
  const worstFirst = (a, b) => Boolean(b.error) - Boolean(a.error) || b.lagEvents - a.lagEvents;
  const shown = many ? [...partitions].sort(worstFirst).slice(0, ROWS) : partitions;
  const note = shown.length < partitions.length ? `the ${ROWS} furthest behind of ` : many ? "furthest behind first, of " : "";
  fill("partition-note", note + counted(partitions.length, "partition"));
  showMap(status, most);
  const rows = shown.map((partition) => {
    const bar = el("span", `bar ${lateness(status, partition)}`);
    bar.style.width = `${(partition.lagEvents / most) * 100}%`;
    const name = hubs.length > 1 ? `${partition.hub} ${partition.id.replace(/^hub\d+_/, "")}` : partition.id;
    return {
      tone: partition.error || partition.expiredEvents ? "bad" : "",
      cells: [name, number(partition.position), number(partition.lagEvents),
        partition.error ? text("span", partition.error) : bar,
        span(partition.lagSeconds), span(partition.secondsLeft), number(partition.gapEvents)],
    };
  });
  fill("partitions", table(["Id", "Position", "Lag", "*", "Behind", "Time left", "In gaps"], rows));
}

function shortcomings(status, { overdueSince, partialWindows, partial, gapEvents }) {
  const latest = partial.at(-1);
  return [
    overdueSince && `A window is overdue by ${age(status, overdueSince)}`,
    latest && `${counted(partialWindows, "partial window")}, the latest from ${latest.start} to ${latest.end}`,
    gapEvents && `Lacks ${counted(gapEvents, "event")} that the hub no longer had`,
  ].filter(Boolean).map((words) => el("small", "error", words));
}

function showOutputs(status) {
  const rows = status.outputs.map((output) => {
    const [state, tone] = output.failing ? ["failing", "bad"]
      : output.refusing ? ["refusing", "bad"]
      : !output.inUse ? ["left out", ""]
      : status.running ? ["in use", "good"] : ["idle", ""];
    const error = output.lastError
      && el("small", "error", `Last error, ${age(status, output.lastErrorAt ?? status.at)} ago: ${output.lastError}`);
    const through = output.publishedThrough
      && el("small", "", `Windows through ${output.publishedThrough.replace("T", " ").replace("Z", "")}`);
    return {
      tone: output.failing ? "bad" : "",
      cells: [output.name, [place("code", output.location), through, error, ...shortcomings(status, output)],
        output.events == null ? "" : number(output.events), el("span", `dot ${tone}`, state)],
    };
  });
  fill("outputs", table(["Name", "*Location", "Events", "State"], rows));
}

function showDeadLetters({ recentDeadLetters, deadLetters }) {
  const rows = recentDeadLetters.map((letter) => ({
    cells: [
      [`Event ${letter.sequenceNumber}`, el("small", "", `partition ${letter.partition}`)],
      [text("span", letter.reason), text("code", (letter.base64 ? "base64: " : "") + letter.body)],
      [Object.assign(el("span", "", letter.enqueuedTime.slice(11, 19)), { title: letter.enqueuedTime }),
        el("small", "", letter.output)],
    ],
  }));
  fill("letters", rows.length ? table(["Where", "*Reason and body", "Enqueued"], rows)
    : el("p", "empty", deadLetters ? "Their files are not there to be read." : "No output has refused an event."));
}

function show(status) {
  showHeader(status);
  byId("main").hidden = status.state === "absent";
  byId("main").className = "";
  [showTiles, showHistory, showWindows, showAggregate, showPartitions, showOutputs, showDeadLetters].forEach((part) => part(status));
  byId("notice-card").hidden = !status.notices.length;
  fill("notices", ...status.notices.map((notice) => el("p", "text", notice)).reverse());
}

function showLoss(reason) {
  showState("No answer", "bad", "Hubbeam");
  fill("summary", "");
  byId("main").className = "stale";
  fill("banners", banner("bad", "These figures are old", reason));
}

async function load() {
  // From the origin, since fetch refuses an address that has a password in it.
  const url = new URL("status.json", location.origin + location.pathname);
  const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MILLIS) }).catch(() => {
    throw new Error("The server does not answer. If the job served this page, it has ended.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

async function refresh() {
  try {
    // A tab that nobody sees would still be billed for its reads.
    if (!document.hidden) await load().then(show, (error) => showLoss(error.message));
  } finally {
    setTimeout(refresh, REFRESH_MILLIS);
  }
}

refresh();
