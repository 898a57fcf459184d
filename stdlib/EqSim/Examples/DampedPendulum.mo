within EqSim.Examples;
model DampedPendulum "A mass on a rod, with friction in its pivot"
  parameter Units.Mass m = 1;
  parameter Units.Length L = 1;
  parameter Units.TorsionDamping c = 0.1;
  parameter Units.Acceleration g = 9.8;
  Rotational.Housing ceiling annotation(Placement(transformation(origin = {-50, 16}, extent = {{-10, -10}, {10, 10}})));
  Rotational.Damper pivot(d = c) annotation(Placement(transformation(origin = {-20, 16}, extent = {{-10, -10}, {10, 10}})));
  Rotational.Inertia arm(J = m * L ^ 2, phi(start = Units.pi / 3, fixed = true), w(start = 0, fixed = true)) annotation(Placement(transformation(origin = {16, 16}, extent = {{-10, -10}, {10, 10}})));
  Rotational.ControlledTorque weight(T = -m * g * L * sin(theta)) annotation(Placement(transformation(origin = {52, 16}, extent = {{10, -10}, {-10, 10}})));
  output Units.Angle theta = arm.phi "From straight down";
  Visuals.Sphere bob(diameter = L / 8, position = L * {sin(theta), 0, -cos(theta)}) annotation(Placement(transformation(origin = {-20, -20}, extent = {{-10, -10}, {10, 10}})));
  Visuals.Cylinder rod(diameter = L / 50, length = L, position = bob.position / 2, angles = {0, -theta, 0}) annotation(Placement(transformation(origin = {16, -20}, extent = {{-10, -10}, {10, 10}})));
equation
  connect(ceiling.shaft, pivot.a) annotation(Line(points = {{-50, 16}, {-30, 16}}, color = {110, 110, 110}));
  connect(pivot.b, arm.shaft) annotation(Line(points = {{-10, 16}, {16, 16}}, color = {110, 110, 110}));
  connect(weight.shaft, arm.shaft) annotation(Line(points = {{42, 16}, {16, 16}}, color = {110, 110, 110}));
  annotation(experiment(StopTime = 50, Interval = 0.02), Documentation(info = "The rod is rigid, and has no mass."));
end DampedPendulum;
