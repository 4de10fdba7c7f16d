// Control flow. A scope says what a statement may use and where it stands:
//   variables, own, unread      all that it may read, those of them that no other process touches, and the write-only
//   inputs, outputs, channels   what it may receive from, send to and test
//   isLocal                     it touches nothing shared
//   isShared                    it is part of an inline, which any process may call
//   inAtomic, inDStep, inEscape, mayBreak, repeats
//   opens                       "block" or "option", if it is the first statement of one
//   opensUnless                 it is the first statement in the body of an unless
//   choice                      { hasElse } of the choice that it is a guard of
import { braced, indented, list, statement, text } from "../tree.js";
import { declare } from "./data.js";
import { isSmall, reference, smallValue, test } from "./expressions.js";
import { assignment, effect, guard } from "./steps.js";

export function joined({ has, dice }, statements) {
  const bare = has.newlines && dice.chance(0.8);
  const separator = (before) => (/#endif$/.test(before) || (bare && !/(>|timeout)$/.test(before)) ? "\n" : ";\n");
  return { ...list(statements, separator, 1), sort: "statement" };
}

export const later = (scope) => ({ ...scope, opens: undefined, choice: undefined, opensUnless: false });
export const localPart = (scope) => ({ ...scope, isLocal: true, variables: scope.own });

export function sequence(scope, depth, most = 3) {
  const statements = scope.model.dice.several(1, most, (i) => anyStatement(i === 0 ? scope : later(scope), depth));
  return joined(scope.model, statements);
}

export function anyStatement(scope, depth) {
  const { model, process } = scope;
  const { dice, has } = model;
  const deep = depth > 0 && model.room-- > 0;
  const free = !scope.inDStep;
  const shared = !scope.isLocal;
  const counters = scope.own.filter(({ kind, path }) => kind === "small" && path.length === 1);
  // Spin hangs in an atomic loop that does not end.
  const mayLoop = free && (!scope.inAtomic || (!model.forSpin && dice.chance(0.3)));
  // At a label, Spin tries the escape of an unless that opens another's body first.
  const mayEscape = free && !(scope.opensUnless && model.forSpin);
  const plain = (make) => () => labelled(scope, make());
  return dice.choose(
    [9, plain(() => effect(scope))],
    [free && (shared ? 4 : 0.4), () => labelled(scope, guard(scope), true)],
    [deep && 3, () => selection(scope, depth - 1)],
    [deep && mayLoop && 1, () => loop(scope, depth - 1, true)],
    [deep && has.localRuns && shared && scope.own.length && 5, () => sequence(localPart(scope), depth - 1, 3)],
    [deep && has.atomic && 2.5, () => labelled(scope, atomic(scope, depth - 1), true)],
    [deep && has.dStep && 2, () => dStep(scope, depth - 1)],
    [deep && has.unless && mayEscape && 3, plain(() => unless(scope, depth - 1))],
    [deep && has.for && counters.length && 2, plain(() => forLoop(scope, dice.pick(counters), depth - 1))],
    [
      deep && model.hasBox && shared && mayLoop && 0.5,
      plain(() => statement`for (parcel in box) { ${effect(scope)} }`),
    ],
    [has.select && counters.length && free && 1.5, plain(() => select(scope, dice.pick(counters)))],
    [deep && has.lateDeclarations && 1.5, plain(() => block(scope, depth - 1))],
    [deep && has.macros && !scope.opens && !scope.isShared && 1, () => conditional(scope)],
    [has.goto && process && free && 1.5, plain(() => jump(scope))],
    [has.hidden && shared && 1.5, () => throughHidden(scope)],
    [model.inlines.length && free && shared && scope.variables.some(isSmall) && 3, plain(() => call(scope))],
    [process?.child && shared && free && (!scope.repeats || has.processCount) && 4, plain(() => spawn(scope))],
  );
}

/** Perhaps puts a label in front of a statement, and notes it for jumps and properties. */
export function labelled(scope, node, mayBlock = false) {
  const { model, process, opens, inAtomic } = scope;
  const { dice, has } = model;
  if (!process || opens === "block" || scope.inDStep || (opens && !dice.chance(0.3))) return node;
  const prefix = dice.choose(
    [10, () => undefined],
    [has.endLabels && mayBlock && !opens && 100, () => "end"],
    [has.acceptLabels && !inAtomic && 1, () => "accept"],
    [has.progressLabels && 2.5, () => "progress"],
    [(has.goto || has.remote || has.steps || has.fairness || has.laws) && 4, () => "L"],
  );
  if (!prefix) return node;
  const name = model.fresh(prefix);
  model.labels.push({ process, name, inAtomic });
  return statement`${name}: ${node}`;
}

function options(outer, depth, extra = []) {
  const { model } = outer;
  const { dice } = model;
  const choice = outer.choice ?? { hasElse: false };
  const scope = { ...outer, opens: "option", choice };
  const rest = () => (dice.chance(0.75) ? [sequence(later(scope), depth, 2)] : []);
  const parts = dice.several(1, extra.length > 0 ? 2 : 3, () => {
    const first = dice.chance(0.65) ? labelled(scope, guard(scope)) : anyStatement(scope, depth);
    return joined(model, [first, ...rest(), ...leaving(later(scope))]);
  });
  parts.push(...extra.map((make) => make(scope)));
  // In an escape, Spin runs an else although another option can.
  const mayHaveElse = !choice.hasElse && !(outer.inEscape && model.forSpin);
  if (mayHaveElse && (outer.inDStep || dice.chance(outer.isLocal ? 0.85 : 0.45))) {
    choice.hasElse = true;
    parts.splice(dice.below(parts.length + 1), 0, joined(model, ["else", ...rest(), ...leaving(later(scope))]));
  } else if (outer.inDStep) parts.push("skip");
  return list(
    parts.map((part) => text`:: ${indented(part)}`),
    "\n",
    1,
  );
}

function selection(scope, depth) {
  return labelled(scope, statement`if\n${options(scope, depth)}\nfi`, true);
}

export function loop(scope, depth, ends) {
  const { dice } = scope.model;
  const exit = (inner) => (dice.chance(0.6) ? text`${guard(inner)} -> break` : "break");
  const inner = { ...scope, repeats: true, mayBreak: ends };
  return labelled(scope, statement`do\n${options(inner, depth, ends ? [exit] : [])}\nod`, true);
}

function atomic(outer, depth) {
  const scope = { ...outer, inAtomic: true, opens: "block" };
  const first = scope.inDStep || scope.model.dice.chance(0.5) ? anyStatement(scope, depth) : guard(scope);
  return statement`atomic ${braced(joined(scope.model, [first, sequence(later(scope), depth, 2), ...leaving(later(scope))]))}`;
}

function dStep(outer, depth) {
  const { model } = outer;
  const { dice, has } = model;
  const scope = { ...outer, inDStep: true, opens: "block" };
  const first = outer.inDStep || dice.chance(0.5) ? effect(scope) : guard(scope);
  const blocks = has.errors && dice.chance(0.3) ? [guard(scope)] : [];
  return asDStep(outer, joined(model, [first, sequence(later(scope), depth, 2), ...blocks]));
}

/** Spin refuses a d_step that a jump or the exit of a loop leads to. */
function asDStep(scope, body) {
  const whole = statement`d_step ${braced(body)}`;
  if (!scope.model.forSpin || scope.opens) return labelled(scope, whole, true);
  return joined(scope.model, [effect(scope), whole]);
}

function unless(outer, depth) {
  const scope = { ...outer, opens: "block" };
  const body = sequence({ ...scope, opensUnless: true }, depth);
  const escape = { ...scope, inEscape: true };
  const first = scope.model.dice.chance(0.8) ? guard(escape) : selection({ ...escape, choice: { hasElse: true } }, 0);
  return statement`${braced(body)} unless ${braced(joined(scope.model, [first, sequence(later(escape), 0, 1), ...leaving(later(escape))]))}`;
}

function forLoop(scope, counter, depth) {
  const { dice } = scope.model;
  const others = (variables) => variables.filter((variable) => variable !== counter);
  const inner = { ...scope, variables: others(scope.variables), own: others(scope.own), repeats: true, mayBreak: true };
  const arrays = scope.variables.filter(({ path }) => path.length === 2);
  const [name] = counter.path;
  const range = dice.choose(
    [2, () => `${name} : ${dice.below(2)} .. ${dice.between(1, 2)}`],
    [1, () => text`${name} : 0 .. ${smallValue(inner, 0)}`],
    [arrays.length && 3, () => `${name} in ${dice.pick(arrays).path[0]}`],
  );
  const use = inner.variables
    .filter(isSmall)
    .slice(0, 1)
    .map((target) => statement`${reference(inner, target)} = ${name}`);
  const body = sequence({ ...inner, opens: "block", choice: undefined }, depth, 2);
  return statement`for (${range}) ${braced(joined(scope.model, [body, ...use]))}`;
}

function select(scope, { path: [name] }) {
  const { dice } = scope.model;
  return statement`select(${name} : ${dice.below(2)} .. ${dice.chance(0.6) ? dice.between(1, 2) : text`(${smallValue(scope, 0)} % 2 + 1)`})`;
}

/** A block that declares a variable of its own. */
export function block(outer, depth) {
  const { model } = outer;
  const { declaration, variables } = declare(model, "t", { isLate: true, initial: () => smallValue(outer) });
  const scope = { ...later(outer), variables: [...outer.variables, ...variables], own: [...outer.own, ...variables] };
  return braced(joined(model, [declaration, assignment(scope, variables[0]), sequence(scope, depth, 2)]));
}

function conditional(scope) {
  const test = scope.model.dice.pick(["#if TWO * 2 > 3", "#ifdef THREE", "#if defined(TWO) && !defined(NEXT)"]);
  return statement`skip;\n${test}\n${effect(scope)};\n#else\n${effect(scope)};\n#endif`;
}

/** The target is filled in when all the labels of the process are known. */
function goto({ process, inAtomic }) {
  const target = { parts: [] };
  process.jumps.push({ target, inAtomic });
  return statement`goto ${target}`;
}

function jump(scope) {
  const when = scope.model.dice.chance(0.8) ? text`${test(scope)} -> ` : "";
  return statement`if\n:: ${when}${goto(scope)}\n:: ${effect(scope)}\nfi`;
}

/** Perhaps a jump, to end a sequence with. */
function leaving(scope) {
  const { dice, has } = scope.model;
  if (scope.inDStep) return [];
  return dice.choose(
    [10, () => []],
    [scope.mayBreak && 1.5, () => [labelled(scope, statement`break`)]],
    [has.goto && scope.process && 1.5, () => [goto(scope)]],
  );
}

function throughHidden(scope) {
  const { model } = scope;
  const target = reference(scope, model.dice.pick(scope.variables.filter(isSmall)));
  const body = joined(model, [statement`scratch = ${smallValue(scope)}`, statement`${target} = scratch`]);
  // A hidden value that outlives its step leaks between the branches of Spin's search.
  return model.forSpin || model.dice.chance(0.8) ? asDStep(scope, body) : body;
}

function call(scope) {
  const { dice, inlines } = scope.model;
  const { name, returns } = dice.pick(inlines);
  const variable = () => reference(scope, dice.pick(scope.variables.filter(isSmall)));
  return statement`${returns ? text`${variable()} = ` : ""}${name}(${variable()})`;
}

/** In a loop, the number of processes is bounded by a test. */
function spawn(scope) {
  const { model, process } = scope;
  const { dice, has } = model;
  const priority = has.priorities && dice.chance(0.5) ? ` priority ${dice.between(1, 3)}` : "";
  const result = dice.chance(0.2) && scope.own.length > 0 && scope.own.find(isSmall);
  const run = statement`${result ? text`${reference(scope, result)} = ` : ""}run ${process.child.name}(${smallValue(scope)})${priority}`;
  if (has.processCount) return statement`atomic { _nr_pr < ${dice.between(3, 4)} -> ${run} }`;
  process.child = undefined;
  return run;
}
