within EqSim.Examples;
model SpringBlockDashpot "A block swings freely on a spring, until a dashpot is made and joined to it"
  parameter Units.Time joining = 2;
  parameter Units.Damping d = 2;
  Translational.Wall wall annotation(Placement(transformation(origin = {-44, 0}, extent = {{-10, -10}, {10, 10}})));
  Translational.Spring spring(k = 40) annotation(Placement(transformation(origin = {0, 16}, extent = {{-10, -10}, {10, 10}})));
  Translational.Mass body(m = 1, s(start = 0.1, fixed = true), v(start = 0, fixed = true)) annotation(Placement(transformation(origin = {44, 0}, extent = {{-10, -10}, {10, 10}})));
  dynamic Translational.Damper dashpot(d = d) if time >= joining annotation(Placement(transformation(origin = {0, -16}, extent = {{-10, -10}, {10, 10}})));
  output Units.Length position = body.s;
equation
  connect(wall.joint, spring.a) annotation(Line(points = {{-44, 0}, {-24, 0}, {-24, 16}, {-10, 16}}, color = {0, 140, 70}));
  connect(spring.b, body.joint) annotation(Line(points = {{10, 16}, {24, 16}, {24, 0}, {44, 0}}, color = {0, 140, 70}));
  connect(wall.joint, dashpot.a) annotation(Line(points = {{-44, 0}, {-24, 0}, {-24, -16}, {-10, -16}}, color = {0, 140, 70}));
  connect(dashpot.b, body.joint) annotation(Line(points = {{10, -16}, {24, -16}, {24, 0}, {44, 0}}, color = {0, 140, 70}));
  annotation(experiment(StopTime = 6));
end SpringBlockDashpot;
