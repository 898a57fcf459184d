within EqSim.Examples;
model Oscillator "Two masses, joined rigidly, swing on a spring as one: a system of index 3"
  parameter Units.Length amplitude = 0.1;
  Translational.Wall wall annotation(Placement(transformation(origin = {-50, 0}, extent = {{-10, -10}, {10, 10}})));
  Translational.Spring spring(k = 120) annotation(Placement(transformation(origin = {-20, 0}, extent = {{-10, -10}, {10, 10}})));
  Translational.Mass cart(m = 2, s(start = amplitude, fixed = true), v(start = 0, fixed = true)) annotation(Placement(transformation(origin = {16, 0}, extent = {{-10, -10}, {10, 10}})));
  Translational.Mass cargo(m = 1) annotation(Placement(transformation(origin = {46, 0}, extent = {{-10, -10}, {10, 10}})));
equation
  connect(wall.joint, spring.a) annotation(Line(points = {{-50, 0}, {-30, 0}}, color = {0, 140, 70}));
  connect(spring.b, cart.joint) annotation(Line(points = {{-10, 0}, {16, 0}}, color = {0, 140, 70}));
  connect(cart.joint, cargo.joint) annotation(Line(points = {{16, 0}, {46, 0}}, color = {0, 140, 70}));

  assert(abs(cargo.s - amplitude * cos(sqrt(spring.k / (cart.m + cargo.m)) * time)) <= 1e-2 * abs(amplitude), "The position has left the closed form");
  annotation(experiment(StopTime = 3));
end Oscillator;
