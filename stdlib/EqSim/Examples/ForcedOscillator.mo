within EqSim.Examples;
model ForcedOscillator "y'' + 0.5 y' + 11 y = 9 |sin 3.77 t|, as a block diagram"
  Blocks.Sources.Sine wave(amplitude = 9, w = 3.77) annotation(Placement(transformation(origin = {-80, 23}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Maths.Abs rectified annotation(Placement(transformation(origin = {-44, 23}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Maths.Sum resisting(signs = {0.5, 11}) annotation(Placement(transformation(origin = {10, -18}, extent = {{10, -10}, {-10, 10}})));
  Blocks.Maths.Sum acceleration(signs = {1, -1}) annotation(Placement(transformation(origin = {-4, 20}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Continuous.Integrator speed annotation(Placement(transformation(origin = {34, 20}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Continuous.Integrator position annotation(Placement(transformation(origin = {72, 20}, extent = {{-10, -10}, {10, 10}})));
  output Real y = position.y;
equation
  connect(wave.y, rectified.u) annotation(Line(points = {{-69, 23}, {-55, 23}}));
  connect(rectified.y, acceleration.u1) annotation(Line(points = {{-33, 23}, {-15, 23}}));
  connect(resisting.y, acceleration.u2) annotation(Line(points = {{-1, -18}, {-22, -18}, {-22, 17}, {-15, 17}}));
  connect(acceleration.y, speed.u) annotation(Line(points = {{7, 20}, {23, 20}}));
  connect(speed.y, position.u) annotation(Line(points = {{45, 20}, {61, 20}}));
  connect(speed.y, resisting.u1) annotation(Line(points = {{45, 20}, {46, 20}, {46, -15}, {21, -15}}));
  connect(position.y, resisting.u2) annotation(Line(points = {{83, 20}, {87, 20}, {87, -21}, {21, -21}}));
  annotation(experiment(StopTime = 20, Tolerance = 1e-8));
end ForcedOscillator;
