within EqSim.Examples;
model LateConnection "A capacitor is made at one second, and wired to its source at two"
  Electrical.ConstantVoltage source(V = 10) annotation(Placement(transformation(origin = {-40, 0}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  Electrical.Resistor resistor(R = 1000) annotation(Placement(transformation(origin = {0, 20}, extent = {{-10, -10}, {10, 10}})));
  Electrical.Ground ground annotation(Placement(transformation(origin = {-40, -36}, extent = {{-10, -10}, {10, 10}})));
  dynamic Electrical.Capacitor capacitor(C = 1e-3, v(start = 2, fixed = true)) if time >= 1 annotation(Placement(transformation(origin = {40, 0}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  output Units.Voltage drop = resistor.v;
equation
  connect(source.p, resistor.p) annotation(Line(points = {{-40, 10}, {-40, 20}, {-10, 20}}, color = {0, 90, 200}));
  connect(source.n, ground.p) annotation(Line(points = {{-40, -10}, {-40, -26}}, color = {0, 90, 200}));
  connect(capacitor.n, ground.p) annotation(Line(points = {{40, -10}, {40, -20}, {-40, -20}, {-40, -26}}, color = {0, 90, 200}));
  dynamic if time >= 2 then
    connect(resistor.n, capacitor.p) annotation(Line(points = {{10, 20}, {40, 20}, {40, 10}}, color = {0, 90, 200}));
    assert(abs(capacitor.v - source.V - (2 - source.V) * exp((2 - time) / (resistor.R * capacitor.C))) < 1e-2, "The voltage has left the closed form");
  end if;
  annotation(experiment(StopTime = 7));
end LateConnection;
