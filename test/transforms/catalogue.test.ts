import { describe, expect, test } from "vitest";
import { transforms } from "../../transforms/index.ts";
import { fixtureFiles } from "../support/fixture-files.ts";
import { plan } from "../support/toy-plan.ts";

/** The reasons that fixtures give. One that several transforms share is the same object in each table. */
const shown = new Set(
  fixtureFiles.flatMap(({ folder, fixtures }) =>
    fixtures.flatMap(({ fields }) => {
      const ran = transforms.filter(({ id }) => (fields.transforms ?? folder).includes(id));
      return fields.findings
        .replaceAll(" (wordy)", "")
        .split(", ")
        .flatMap((reason) => ran.map(({ reasons }) => reasons[reason]));
    }),
  ),
);

describe.each(transforms)("$id", (transform) => {
  test.runIf(transform.example)("its example is what it writes", async () => {
    const shebang = "#!/bin/bash\n";
    const { texts } = await plan({ "example.sh": shebang + transform.example.before }, [transform]);
    expect(texts["example.sh"]).toBe(shebang + transform.example.after);
  });

  test("each of its reasons has a fixture", () => {
    expect(Object.keys(transform.reasons).filter((id) => !shown.has(transform.reasons[id]))).toEqual([]);
  });
});

test("a check that ends at its first blocker gives every fixture the same findings and text", async () => {
  const outcomeOf = async (files, verdictsOnly) => {
    const { findings, texts } = await plan(files, transforms, { verdictsOnly, checkSyntax: () => undefined });
    const reasons = findings.reduce((sum, { hazards }) => sum + hazards.length, 0);
    return { reasons, texts, found: findings.map(({ id, verdict, hazards }) => [id, verdict, hazards[0]?.reason]) };
  };
  let spared = 0;
  for (const { before } of fixtureFiles.flatMap(({ fixtures }) => fixtures)) {
    const [whole, short] = [await outcomeOf(before, false), await outcomeOf(before, true)];
    expect([short.found, short.texts]).toEqual([whole.found, whole.texts]);
    spared += whole.reasons - short.reasons;
  }
  expect(spared).toBeGreaterThan(0);
}, 120_000);
