within EqSim.Examples;
model Kettle "A heater warms a litre of water, which loses heat to the room"
  Thermal.Heater heater(P = 200) annotation(Placement(transformation(origin = {-50, 14}, extent = {{-10, -10}, {10, 10}})));
  Thermal.Body water(C = 4186, T(start = room.T, fixed = true)) annotation(Placement(transformation(origin = {-50, -20}, extent = {{-10, -10}, {10, 10}})));
  Thermal.Conductor shell(G = 4) annotation(Placement(transformation(origin = {0, 14}, extent = {{-10, -10}, {10, 10}})));
  Thermal.Ambient room annotation(Placement(transformation(origin = {40, 14}, extent = {{10, -10}, {-10, 10}})));
equation
  connect(heater.surface, water.surface) annotation(Line(points = {{-40, 14}, {-26, 14}, {-26, -20}, {-40, -20}}, color = {200, 50, 30}));
  connect(water.surface, shell.a) annotation(Line(points = {{-40, -20}, {-26, -20}, {-26, 14}, {-10, 14}}, color = {200, 50, 30}));
  connect(shell.b, room.surface) annotation(Line(points = {{10, 14}, {30, 14}}, color = {200, 50, 30}));

  assert(abs(water.T - room.T - heater.P / shell.G * (1 - exp(-shell.G / water.C * time))) < 0.5, "The temperature has left the closed form");
  annotation(experiment(StopTime = 3600));
end Kettle;
