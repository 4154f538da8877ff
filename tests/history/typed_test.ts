import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { statusOf } from "../../lib/history/history.ts";
import { parseHistory } from "../../lib/history/parse.ts";
import { contentOf, refuses } from "./fixtures.ts";

Deno.test("the textbooks' spellings give one history", () => {
  const expected = contentOf(parseHistory("r1(X)=50 w2(X)=-1 c2 a1"));
  deepStrictEqual(expected.transactions.map(({ operations }) => operations[0].value), [50, -1]);
  for (
    const text of [
      "r1[X=50]w2[X=-1]c2 a1",
      "H1: r1[X=50]...w2[x=-1]...c2...a1",
      "R1(X)->50, W2(X,-1), C2, A1.",
      "r₁(X) → 50 → w₂(X, −1) → c₂ → a₁",
      "r1(X,50); w2(X:=-1); commit2; abort1;",
      "read_1(X)→50 write_{2}(X,-1)→ok tryC_2()→C_2 tryC1→A",
      "# a comment\nr1 ( X ) = 50 // another\n\n\tw2(X)=-1.0 % a third\nc2\na1\n",
    ]
  ) deepStrictEqual(contentOf(parseHistory(text)), expected, text);
});

Deno.test("a t-operation may abort, and a tryCommit may stay pending", () => {
  const { transactions } = parseHistory(
    "r1(X)->A1 w2(X,1)->A w3(X)=1 tryC3 r4(X)=0 r5(X)=0 -> abort",
  );
  deepStrictEqual(transactions.map(statusOf), ["aborted", "aborted", "pending", "live", "aborted"]);
  strictEqual(transactions[4].operations[0].value, 0);
});

Deno.test("a mistake in a typed history gets its place and cause", () => {
  refuses("w1(X)=1\n  r2(X) c2", /^line 2, column 3: a read needs a value, as in r2\(X\)=0/);
  refuses("r1[x] w1[x] c1", /a read needs a value/);
  refuses("r1(X) -> a2", /a read needs a value/);
  refuses("w1(X) c1", /a write needs a value/);
  refuses("r1(X)= c1", /expected a value/);
  refuses("r1(X]=0", /expected \)/);
  refuses("w1(X)=1,5 c1", /column 9: expected an item/);
  refuses("w1(X)=1 c1 r1(X)=1", /T1 has already committed/);
  refuses("w1(X)=9007199254740993", /past 2\^53/);
  refuses("# nothing\n", /empty/);
});
