export const decay = (name: string) => `model ${name}
  parameter Real k = 1;
  output Real x(start = 1, fixed = true);
equation
  der(x) = -k * x;
end ${name};
`;

/** A source, a ground, and 198 resistors of one ohm in a row: 200 components, through which one ampere flows. */
export function chain(name: string, isPlaced: boolean): string {
  const count = 198, numbers = Array.from({ length: count }, (_, index) => index + 1);
  function placed(slot: number): string {
    const row = Math.floor(slot / 20), way = row % 2 === 0 ? 1 : -1, x = way * (30 * (slot % 20) - 285);
    return isPlaced ? ` annotation(Placement(transformation(origin = {${x}, ${-30 * row}}, extent = {{${-10 * way}, -10}, {${10 * way}, 10}})))` : "";
  }

  return [
    `model ${name}`,
    `  EqSim.Electrical.ConstantVoltage source(V = -${count})${placed(0)};`,
    ...numbers.map(number => `  EqSim.Electrical.Resistor r${number}(R = 1)${placed(number)};`),
    `  EqSim.Electrical.Ground ground${placed(count + 1)};`,
    "  output Real current = r100.i;",
    "equation",
    ...numbers.map(number => `  connect(${number === 1 ? "source" : `r${number - 1}`}.n, r${number}.p);`),
    `  connect(r${count}.n, ground.p);`,
    "  connect(source.p, ground.p);",
    `end ${name};\n`,
  ].join("\n");
}
