/** Makes a user's definition into what the engine runs. */
import { type FixBuilder, manual, type Transform } from "#fix";
import { covers, type Node, type Script, scriptOf } from "#syntax";
import { distinct, groupBy, memo } from "#util";
import { type Match, matchesIn } from "../syntax/query/matches.ts";
import { Query } from "../syntax/query/query.ts";
import type { TransformDefinition } from "./types.ts";

const QUERY_REASONS = {
  "parsers-disagree": manual(
    "The query may match here, but tree-sitter and shellshift's own parser read this code differently, or cannot read it.",
    "Look at it, and make any change by hand.",
  ),
};

export const queryOf = memo(({ query }: TransformDefinition) => (query === undefined ? undefined : new Query(query)));

/** To the query, `which x >/dev/null` is the command `which x`. So a new text for it keeps the redirections. */
function keepRedirections(fix: FixBuilder<string>, { site, end }: Match): void {
  const { path, text } = scriptOf(site);
  const redirections = text.slice(end, site.end).trim();
  for (const edit of fix.edits)
    if (edit.path === path && edit.start === site.start && edit.end === site.end && !edit.text.includes(redirections))
      edit.end = end;
}

function searching(definition: TransformDefinition, query: Query): Pick<Transform, "sites" | "check"> {
  const matchesBySite = memo((script: Script): Map<Node, Match[]> => {
    const groups = groupBy(matchesIn(script, query), ({ site }) => `${site.start} ${site.end} ${site.type}`);
    return new Map([...groups.values()].map((group) => [(group[0] as Match).site, group]));
  });
  return {
    sites: (script) => [...matchesBySite(script).keys()],
    check({ site, model, fix }) {
      const script = scriptOf(site);
      for (const match of matchesBySite(script).get(site) ?? []) {
        const isOpaque = script.opaque.some((span) => covers(span, site));
        const captureLists = (!isOpaque && match.captures) || fix.decline("parsers-disagree");
        const captures = Object.fromEntries(
          Object.entries(captureLists).map(([name, [first]]) => [name, first as Node]),
        );
        definition.check({ site, captures, captureLists, model, fix });
        keepRedirections(fix, match);
      }
    },
  };
}

function nodesOf(script: Script, sites: unknown): Node[] {
  const isOwnNode = (site: Node | undefined): boolean => typeof site?.start === "number" && scriptOf(site) === script;
  if (Array.isArray(sites) && sites.every(isOwnNode)) return distinct(sites as Node[]);
  throw new Error("`sites` must give an array of the script's own nodes");
}

export const toTransform = memo((definition: TransformDefinition): Transform => {
  const { id, summary, description = `${summary}.`, example, optIn, reasons, trigger = /\S/ } = definition;
  const query = queryOf(definition);
  const { sites, check }: Pick<Transform, "sites" | "check"> = query
    ? searching(definition, query)
    : {
        sites: (script) => nodesOf(script, definition.sites?.(script)),
        check: (context) => definition.check({ ...context, captures: {}, captureLists: {} }),
      };
  return {
    id,
    summary,
    description,
    example,
    optIn,
    trigger,
    sites,
    check,
    reasons: { ...reasons, ...(query && QUERY_REASONS) },
    infersNeeds: true,
  };
});
