within EqSim.Examples;
model Rectifier "A diode charges a smoothing capacitor from an alternating source"
  Electrical.SineVoltage source(V = 12, f = 50) annotation(Placement(transformation(origin = {-60, 0}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  Electrical.Resistor winding(R = 2) annotation(Placement(transformation(origin = {-30, 20}, extent = {{-10, -10}, {10, 10}})));
  Electrical.Diode diode annotation(Placement(transformation(origin = {0, 20}, extent = {{-10, -10}, {10, 10}})));
  Electrical.Capacitor capacitor(C = 1e-3, v(start = 0, fixed = true)) annotation(Placement(transformation(origin = {30, 0}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  Electrical.Resistor load(R = 100) annotation(Placement(transformation(origin = {66, 0}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  Electrical.Ground ground annotation(Placement(transformation(origin = {-60, -36}, extent = {{-10, -10}, {10, 10}})));
  output Units.Voltage supply = source.v "Of the source";
  output Units.Voltage smoothed = load.v "Across the load";
  output Units.Current charging = diode.i "Through the diode";
protected
  Units.Energy supplied(start = 0, fixed = true), lost(start = 0, fixed = true);
equation
  connect(source.p, winding.p) annotation(Line(points = {{-60, 10}, {-60, 20}, {-40, 20}}, color = {0, 90, 200}));
  connect(winding.n, diode.p) annotation(Line(points = {{-20, 20}, {-10, 20}}, color = {0, 90, 200}));
  connect(diode.n, capacitor.p) annotation(Line(points = {{10, 20}, {30, 20}, {30, 10}}, color = {0, 90, 200}));
  connect(diode.n, load.p) annotation(Line(points = {{10, 20}, {66, 20}, {66, 10}}, color = {0, 90, 200}));
  connect(source.n, ground.p) annotation(Line(points = {{-60, -10}, {-60, -26}}, color = {0, 90, 200}));
  connect(capacitor.n, ground.p) annotation(Line(points = {{30, -10}, {30, -20}, {-60, -20}, {-60, -26}}, color = {0, 90, 200}));
  connect(load.n, ground.p) annotation(Line(points = {{66, -10}, {66, -20}, {-60, -20}, {-60, -26}}, color = {0, 90, 200}));

  der(supplied) = -source.v * source.i;
  der(lost) = winding.v * winding.i + diode.v * diode.i + load.v * load.i;
  when terminal() then
    assert(abs(supplied - lost - capacitor.C * capacitor.v ^ 2 / 2) < 1e-2 * supplied + 1e-6, "Energy is not conserved");
  end when;
  annotation(experiment(StopTime = 0.1));
end Rectifier;
