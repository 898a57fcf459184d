within EqSim.Examples;
model CounterDac "A counter sends its count to a converter, whose staircase a filter smooths"
  model Counter
    parameter Integer modulus(min = 1) = 4;
    parameter Units.Time period = 1;
    output message Integer changed;
    Integer count(start = 0, fixed = true);
  equation
    when sample(period, period) then
      count = mod(pre(count) + 1, modulus);
      send changed(count);
    end when;
  end Counter;

  model Converter "An ideal source of one step for each count"
    extends Electrical.Branch;
    parameter Units.Voltage step = 4;
    input message Integer code annotation(Placement(transformation(extent = {{-10, -10}, {10, 10}}, origin = {0, -60}, rotation = 90)));
    Integer held(start = 0, fixed = true);
  equation
    when received(code) then
      held = code[end];
    end when;
    v = step * held;
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Text(extent = {{-40, -20}, {40, 20}}, textString = "D/A")}));
  end Converter;

  Counter counter annotation(Placement(transformation(origin = {-66, 0}, extent = {{-10, -10}, {10, 10}})));
  Converter converter annotation(Placement(transformation(origin = {-20, 0}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  Electrical.Resistor resistor(R = 1000) annotation(Placement(transformation(origin = {14, 24}, extent = {{-10, -10}, {10, 10}})));
  Electrical.Capacitor capacitor(C = 250e-6, v(start = 0, fixed = true)) annotation(Placement(transformation(origin = {48, 0}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  Electrical.Ground ground annotation(Placement(transformation(origin = {-20, -36}, extent = {{-10, -10}, {10, 10}})));
  output Units.Voltage staircase = converter.v, filtered = capacitor.v;
equation
  connect(counter.changed, converter.code) annotation(Line(points = {{-55, 0}, {-26, 0}}, color = {190, 90, 0}));
  connect(converter.p, resistor.p) annotation(Line(points = {{-20, 10}, {-20, 24}, {4, 24}}, color = {0, 90, 200}));
  connect(resistor.n, capacitor.p) annotation(Line(points = {{24, 24}, {48, 24}, {48, 10}}, color = {0, 90, 200}));
  connect(capacitor.n, ground.p) annotation(Line(points = {{48, -10}, {48, -20}, {-20, -20}, {-20, -26}}, color = {0, 90, 200}));
  connect(converter.n, ground.p) annotation(Line(points = {{-20, -10}, {-20, -26}}, color = {0, 90, 200}));
  annotation(experiment(StopTime = 9.5));
end CounterDac;
