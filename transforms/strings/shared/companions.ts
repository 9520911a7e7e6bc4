/**
 * Some strings are worth converting only together:
 *
 * - one that is built from another, which would otherwise stay an unquoted `$other` in the array;
 * - one that is only built into others, which would otherwise only be joined back into text;
 * - those that stand side by side in a command, or are set side by side under related names;
 * - those of one name in one file, as ShellCheck does not tell their scopes apart.
 *
 * Each is still a finding of its own. It is wordy unless all its companions convert as readily as it does.
 */
import { type Checker, type Fix, FixBuilder, isBlocked, type Reason } from "#fix";
import { Graph, type Model, query } from "#model";
import { type Assignment, compareNodes } from "#syntax";
import { distinct } from "#util";
import { convertAlone } from "./convert-alone.ts";
import { innerString, type KeptString, keptStringAt, keptStringWith } from "./kept-strings.ts";
import type { StringArrayReason } from "./reasons.ts";
import { holdersOf, isOnlyJoined, namesakesOf, neighboursOf, twinsOf } from "./related-strings.ts";
import { stringPieces } from "./string-text.ts";

function companionsOf(model: Model, site: Assignment): Assignment[] {
  const kept = keptStringWith(model, site) as KeptString;
  const inner = kept.definitions.flatMap(stringPieces).map((piece) => innerString(model, kept, piece));
  const holders = isOnlyJoined(kept) ? holdersOf(model, kept) : [];
  const namesakes = namesakesOf(model, kept).map(({ next }) => next.get(site));
  const neighbours = neighboursOf(kept).map((piece) => innerString(model, kept, piece));
  const twins = twinsOf(kept).map((twin) => keptStringWith(model, twin));
  return distinct([...inner, ...holders, ...namesakes, ...neighbours, ...twins].flatMap((each) => each?.site ?? []));
}

const COMPANIONS = new Graph(query(companionsOf), compareNodes);

const [SAFE, UNSAFE, UNCONVERTED] = [0, 1, 2];

/** Makes a conversion mind the string's companions. `reasons` are those that it can give. */
export function withCompanions<R extends string>(
  kind: KeptString["kind"],
  reasons: Readonly<Record<R | StringArrayReason, Reason>>,
  convert: (fix: FixBuilder<R | StringArrayReason>, kept: KeptString) => void,
): typeof convert {
  const alone: Checker<Assignment> = {
    reasons,
    check({ site, model, fix }) {
      const kept = keptStringAt(model, site, kind);
      if (!kept) return;
      fix.report(site.name);
      convertAlone(fix, kept, convert);
    },
  };
  const rankOf = query((model: Model, site: Assignment): number => {
    const staysString = (fix: Fix): boolean => fix.wordy !== undefined || isBlocked(fix, reasons);
    const fix = FixBuilder.check(alone, site, model, { isEnough: staysString });
    return !fix || staysString(fix) ? UNCONVERTED : fix.hazards.length > 0 ? UNSAFE : SAFE;
  });
  const worstRank: typeof rankOf = COMPANIONS.summary((model, { members, exits }) =>
    [...members.map((site) => rankOf(model, site)), ...exits.map((site) => worstRank(model, site))].reduce((a, b) =>
      Math.max(a, b),
    ),
  );
  return (fix, kept) => {
    const { model } = fix;
    convertAlone(fix, kept, convert);
    fix.stopIfBlocked();
    const hasCompanions =
      !fix.result.wordy && COMPANIONS.successors(model, kept.site).some((site) => site !== kept.site);
    fix.wordy(
      "A string that it is built from, is built into, stands beside or shares its name with would stay a string.",
      hasCompanions && worstRank(model, kept.site) > rankOf(model, kept.site),
    );
  };
}
