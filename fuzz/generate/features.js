// Swarm testing (Groce and others, 2012): each model draws on its own random subset of the features. Those that
// switch reductions off are rare, so that many models have none of them.

const COMMON = "channels localRuns privateGlobals unread arrays endLabels assertions atomic invariants ltl";
const USUAL = `rendezvous sortedSend randomReceive polls probes eval channelValues localChannels exclusive dStep goto
  spawn for select inlines typedefs unsigned mtypes wide lateDeclarations printf macros newlines pid hidden registers
  acceptLabels progressLabels remote laws`;
const RARE = `unless timeout provided priorities processCount last enabled trace errors wrongExclusive never next ctl
  fairness steps`;
const NOT_IN_SPIN = "registers invariants laws next ctl fairness steps exclusive wrongExclusive";
const NEED_A_CLAIM = "ltl never progressLabels";
const NEED_CHANNELS = "rendezvous channelValues localChannels trace";

const words = (string) => string.split(/\s+/);

export const FEATURES = [COMMON, USUAL, RARE].flatMap(words);

export function chooseFeatures(dice, forSpin) {
  const density = dice.pick(forSpin ? [0.2, 0.4, 0.6] : [0.1, 0.25, 0.5]);
  const some = (names, probability) => words(names).filter(() => dice.chance(probability));
  const features = new Set([...some(COMMON, 0.65), ...some(USUAL, density), ...some(RARE, density * 0.4)]);
  const drop = (names) => words(names).forEach((name) => features.delete(name));
  if (!features.has("channels")) drop(NEED_CHANNELS);
  if (features.has("priorities") || features.has("enabled")) drop("rendezvous");
  if (forSpin) {
    drop(NOT_IN_SPIN);
    // Spin counts a claim in _nr_pr, traces a rendezvous send that finds no partner, and traces the wrong message of a ??.
    if (features.has("processCount")) drop(NEED_A_CLAIM);
    if (features.has("trace")) drop("rendezvous randomReceive");
  }
  return features;
}

export function needsClaim(features) {
  return words(NEED_A_CLAIM).some((name) => features.has(name));
}
