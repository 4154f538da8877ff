import fc from "fast-check";

const object = fc.constantFrom("X", "Y");
const operation = fc.oneof(
  object.map((name) => ({ kind: "read", object: name })),
  fc.record({ kind: fc.constant("write"), object, value: fc.integer({ min: 0, max: 3 }) }, {
    noNullPrototype: true,
  }),
);

/** Programs of two or more processes. */
export function programs({ processes = 3, transactions = 2, length = 3 } = {}) {
  const transaction = fc.array(operation, { minLength: 1, maxLength: length });
  const process = fc.array(transaction, { minLength: 1, maxLength: transactions });
  return fc.array(process, { minLength: 2, maxLength: processes });
}

/** A program with a schedule, which may stop short of its end or run past it. */
export function scheduled(options) {
  return programs(options).chain((program) => {
    const turn = fc.record({
      process: fc.integer({ min: 1, max: program.length }),
      steps: fc.integer({ min: 1, max: 8 }),
    }, { noNullPrototype: true });
    return fc.tuple(fc.constant(program), fc.array(turn, { maxLength: 30, size: "max" }));
  });
}
