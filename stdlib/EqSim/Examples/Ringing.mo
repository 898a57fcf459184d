within EqSim.Examples;
model Ringing "A series circuit rings after a step of voltage"
  Electrical.StepVoltage source(V = 5, at = 1e-3) annotation(Placement(transformation(origin = {-50, 0}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  Electrical.Resistor resistor(R = 10) annotation(Placement(transformation(origin = {-20, 20}, extent = {{-10, -10}, {10, 10}})));
  Electrical.Inductor inductor(L = 10e-3, i(start = 0, fixed = true)) annotation(Placement(transformation(origin = {20, 20}, extent = {{-10, -10}, {10, 10}})));
  Electrical.Capacitor capacitor(C = 1e-6, v(start = 0, fixed = true)) annotation(Placement(transformation(origin = {50, 0}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  Electrical.Ground ground annotation(Placement(transformation(origin = {-50, -36}, extent = {{-10, -10}, {10, 10}})));
protected
  parameter Real decay = resistor.R / (2 * inductor.L);
  parameter Real squared = 1 / (inductor.L * capacitor.C) - decay ^ 2 "The angular frequency's square; positive if it rings";
  parameter Real w = sqrt(max(squared, 1e-12));
  Units.Time t = max(time - source.at, 0);
equation
  connect(source.p, resistor.p) annotation(Line(points = {{-50, 10}, {-50, 20}, {-30, 20}}, color = {0, 90, 200}));
  connect(resistor.n, inductor.p) annotation(Line(points = {{-10, 20}, {10, 20}}, color = {0, 90, 200}));
  connect(inductor.n, capacitor.p) annotation(Line(points = {{30, 20}, {50, 20}, {50, 10}}, color = {0, 90, 200}));
  connect(capacitor.n, ground.p) annotation(Line(points = {{50, -10}, {50, -20}, {-50, -20}, {-50, -26}}, color = {0, 90, 200}));
  connect(source.n, ground.p) annotation(Line(points = {{-50, -10}, {-50, -26}}, color = {0, 90, 200}));

  assert(squared <= 0 or abs(capacitor.v - source.V * (1 - exp(-decay * t) * (cos(w * t) + decay / w * sin(w * t)))) <= 1e-2 * abs(source.V),
    "The voltage has left the closed form");
  annotation(experiment(StopTime = 0.01));
end Ringing;
