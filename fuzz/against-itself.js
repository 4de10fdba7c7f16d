// Checks one model in several configurations, and compares the answers with each other and with laws of the logics.
import { check, replay } from "../dist/index.js";
import { Finding } from "./campaign.js";
import { CONFIGURATIONS } from "./configurations.js";

const COMMON = { keepGoing: true, workers: 1, timeout: 60, memory: "512M" };
const IN_SAFETY_SEARCH = /^(all-assertions|no-deadlock|safe\d+)$/;
const FAIRNESS_ORDER = ["unfair", "weak", "strong"];

/** Returns the results of each configuration, or throws a Finding. */
export async function compareWithItself(source, names, run = check) {
  const answers = new Map();
  const replayed = new Set();
  const ordered = Object.keys(CONFIGURATIONS).filter((name) => name === "plain" || names.includes(name));
  const safe = safetyProperties(source);
  const isAllSafety = ordered.length > 1 && !ordered.slice(1).some((name) => bearsOn(CONFIGURATIONS[name], false));
  for (const name of ordered) {
    const options = CONFIGURATIONS[name];
    const asked = answers.get("plain")?.map(({ property }) => property) ?? (isAllSafety ? safe : undefined);
    const wanted = asked?.filter((property) =>
      bearsOn(options, safe.includes(property), answers.get("reduced"), property),
    );
    if (wanted?.length === 0) continue;
    const results = await resultsOf(source, name, wanted, run);
    answers.set(name, results);
    const reference = ordered.find((other) => CONFIGURATIONS[other].fair === options.fair);
    for (const result of results) {
      const expected = answers.get(reference).find(({ property }) => property === result.property);
      compare(safe, [reference, expected], [name, result]);
      await checkTrail(name, result, replayed);
    }
    checkTwins(name, results);
  }
  checkFairnessOrder(source, answers);
  return answers;
}

/** False where a row would only repeat a search that another row has made. */
function bearsOn(options, isSafe, reduced, property) {
  if (isSafe) return !options.fair;
  if (options.fair || options.store) return true;
  if (!options.omittedReduction) return !options.search && !options.workers && !options.alone;
  return reduced?.find((result) => result.property === property).reductions.includes(options.omittedReduction) ?? true;
}

async function resultsOf(source, name, properties, run) {
  const { alone, ...options } = CONFIGURATIONS[name];
  const results = [];
  for (const some of alone ? properties.map((property) => [property]) : [properties]) {
    const report = await run({ source }, { ...COMMON, ...options, properties: some }).catch((error) => {
      throw new Finding(`exception ${error.message.slice(0, 30)}`, [name], error.stack);
    });
    const error = report.diagnostics.find(({ severity }) => severity === "error");
    if (error) throw new Finding(`rejected ${error.message}`, [name], `line ${error.line}: ${error.message}`);
    results.push(...report.results);
  }
  return results;
}

function safetyProperties(source) {
  const declared = [...source.matchAll(/^(?:invariant|reachable) (\w+) /gm)].map(([, name]) => name);
  return ["all-assertions", "no-deadlock", ...declared];
}

function compare(safe, [reference, expected], [name, actual]) {
  const { property } = actual;
  const options = CONFIGURATIONS[name];
  const { store = "exact" } = options;
  const shown = (result) => `${result.verdict}${result.reason ? ` (${result.reason})` : ""}`;
  const isTemporal = !safe.includes(property);
  // A temporal search sees only the states that its automaton lets it, so it may or may not meet a run-time error.
  const metError = (one, other) => isTemporal && /run-time error/.test(one.reason) && other.verdict === "holds";
  const cannotDecide =
    actual.verdict === "unknown" && (store === "bitstate" || /store .*cannot decide/.test(actual.reason));
  if (
    actual.verdict !== expected.verdict &&
    !cannotDecide &&
    !metError(actual, expected) &&
    !metError(expected, actual)
  ) {
    const detail = `${property}: ${reference} says ${shown(expected)}, ${name} says ${shown(actual)}`;
    throw new Finding("verdict", [reference, name], detail);
  }
  if (
    options.reduce === false &&
    store !== "bitstate" &&
    IN_SAFETY_SEARCH.test(property) &&
    actual.states !== expected.states
  ) {
    throw new Finding("states", [name], `${reference} counts ${expected.states} states, ${name} ${actual.states}`);
  }
}

async function checkTrail(name, { property, verdict, kind, trail }, replayed) {
  if (!trail) {
    const needsTrail = verdict === "violated" && kind !== "unreachable" && kind !== "ctl";
    if (needsTrail) throw new Finding("no trail", [name], `${property} is violated under ${name}, without a trail`);
    return;
  }
  const written = JSON.stringify(trail);
  if (replayed.has(written)) return;
  replayed.add(written);
  const { reproduced, diagnostics } = await replay(JSON.parse(written)).catch((error) => {
    throw new Finding("exception in replay", [name], error.stack);
  });
  if (!reproduced) throw new Finding("replay", [name], `${property} under ${name}: ${diagnostics[0].message}`);
}

function checkTwins(name, results) {
  const family = CONFIGURATIONS[name].fair ? /^twin\d+/ : /^(twin|clause)\d+/;
  const firsts = new Map();
  for (const { property, verdict } of results) {
    const key = family.exec(property)?.[0];
    if (!key || verdict === "unknown") continue;
    if (!firsts.has(key)) firsts.set(key, { property, verdict });
    const first = firsts.get(key);
    if (first.verdict === verdict) continue;
    throw new Finding("twins", [name], `under ${name}, ${first.property}: ${first.verdict}, ${property}: ${verdict}`);
  }
}

/** More fairness leaves fewer runs, so what holds of all runs goes on holding. CTL can also ask for a run to exist. */
function checkFairnessOrder(source, answers) {
  const heldUnder = new Map();
  for (const name of FAIRNESS_ORDER) {
    for (const { property, verdict } of answers.get(name) ?? []) {
      if (source.includes(`ctl ${property} `)) continue;
      const weaker = heldUnder.get(property);
      if (verdict === "holds") heldUnder.set(property, name);
      if (verdict === "violated" && weaker) {
        throw new Finding("fairness", [weaker, name], `${property} holds under ${weaker}, but not under ${name}`);
      }
    }
  }
}
