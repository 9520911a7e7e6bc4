// copy_to DESTINATION SOURCE  becomes  copy_file SOURCE DESTINATION,  in its definition and in every call.
import { defineTransform, descendants, isOneArgument, scopeOf, scriptOf, textOf } from "shellshift";

const [OLD, NEW] = ["copy_to", "copy_file"];
const manual = (why) => ({ verdict: "manual", why, advice: "Change that, and run again." });

export default defineTransform({
  id: "rename-function",
  summary: `Rename ${OLD} to ${NEW}, and swap its arguments`,
  reasons: {
    "name-taken": manual("The new name is in use."),
    "unclear-call": manual("A call is computed or recursive, or does not have two plain arguments."),
    "arguments-as-list": manual("The function shifts its arguments, or uses them all at once."),
    "other-mention": manual("The name is used somewhere that is not a call of this function."),
  },
  trigger: new RegExp(OLD),
  sites: (script) => script.all("function").filter(({ name }) => name === OLD),
  check({ site, model, fix }) {
    const calls = model.callersOf(site);
    const parameters = descendants(site, "parameter").filter((node) => scopeOf(node) === site);
    // Commands in the arguments would run in the other order.
    const isPlain = (word) => isOneArgument(word) && descendants(word, "substitution").length === 0;
    const isClear = ({ how, command }) =>
      how === "direct" && scopeOf(command) !== site && command.words.length === 3 && command.words.every(isPlain);
    const nameStart = site.start + textOf(site).indexOf(OLD);
    const known = [
      `${scriptOf(site).path}:${nameStart}`,
      ...calls.map(({ command }) => `${scriptOf(command).path}:${command.words[0].start}`),
    ];

    fix.hazard("name-taken", model.shadowOf(site, NEW));
    fix.hazard("unclear-call", calls.find((call) => !isClear(call))?.command);
    fix.hazard(
      "arguments-as-list",
      parameters.find(({ name, prefix }) => "@*".includes(name) || prefix === "!"),
    );
    fix.hazard(
      "arguments-as-list",
      descendants(site, "simple").find(({ runs }) => /^(shift|set|eval|getopts)$/.test(runs)),
    );
    fix.hazard(
      "arguments-as-list",
      descendants(site, "for").find(({ items }) => !items),
    );
    for (const { path, text } of model.filesContaining(OLD)) {
      for (const { index } of text.matchAll(new RegExp(`\\b${OLD}\\b`, "g")))
        fix.hazard(
          "other-mention",
          !known.includes(`${path}:${index}`) && { path, start: index, end: index + OLD.length },
        );
    }
    fix.stopIfBlocked();

    fix.changesInterface();
    fix.replace(site, NEW, { start: nameStart, end: nameStart + OLD.length });
    const swapped = { 1: "2", 2: "1" };
    for (const node of parameters.filter(({ name }) => name in swapped))
      fix.replace(node, swapped[node.name], { start: node.nameStart, end: node.nameStart + 1 });
    for (const { command } of calls) {
      const [name, destination, source] = command.words;
      fix.replace(name, NEW);
      fix.replace(destination, textOf(source));
      fix.replace(source, textOf(destination));
    }
  },
});
