within EqSim.Examples;
model Beehive "The workers of a colony through one season. Flows are in bees a day"
  constant Units.Time day = 86400;
  parameter Units.Time gestation = 21 * day, hiveWork = 21 * day, foraging = 21 * day;
  parameter Real broodSurvival(min = 0, max = 1) = 1, hiveSurvival(min = 0, max = 1) = 1 "The shares that reach the next stage";
  parameter Real brood = 8000 "Bees that emerge from the added frames, within one day";
  Blocks.Sources.Step changes[6](at = {0, 25, 50, 75, 100, 125} * day, after = {2000, -300, -200, -400, -300, -400}) "In the eggs of a day" annotation(Placement(transformation(origin = {-90, 30}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Continuous.TransferFunction cells(denominator = {gestation ^ 2 / 4, gestation, 1}, u = sum(changes.y)) annotation(Placement(transformation(origin = {-54, 30}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Maths.Gain emerging(k = broodSurvival) annotation(Placement(transformation(origin = {26, 30}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Maths.Gain flyingOut(k = hiveSurvival) annotation(Placement(transformation(origin = {26, -40}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Continuous.TransferFunction hive(denominator = {hiveWork, 1}) annotation(Placement(transformation(origin = {62, 30}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Continuous.TransferFunction field(denominator = {foraging, 1}) annotation(Placement(transformation(origin = {62, -40}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Maths.Sum adults(signs = {hiveWork, foraging} / day) annotation(Placement(transformation(origin = {104, -4}, extent = {{-10, -10}, {10, 10}})));
  Boolean hasFrames = time >= 30 * day and time < 31 * day;
  dynamic Blocks.Sources.Constant frames(value = brood) if hasFrames annotation(Placement(transformation(origin = {-54, -7}, extent = {{-10, -10}, {10, 10}})));
  dynamic Blocks.Maths.Sum splice if hasFrames annotation(Placement(transformation(origin = {-14, -4}, extent = {{-10, -10}, {10, 10}})));
  output Real workers = adults.y;
equation
  dynamic if hasFrames then
    connect(cells.y, splice.u1) annotation(Line(points = {{-43, 30}, {-34, 30}, {-34, -1}, {-25, -1}}));
    connect(frames.y, splice.u2) annotation(Line(points = {{-43, -7}, {-25, -7}}));
    connect(splice.y, emerging.u) annotation(Line(points = {{-3, -4}, {6, -4}, {6, 30}, {15, 30}}));
  else
    connect(cells.y, emerging.u) annotation(Line(points = {{-43, 30}, {15, 30}}));
  end if;
  connect(emerging.y, hive.u) annotation(Line(points = {{37, 30}, {51, 30}}));
  connect(hive.y, flyingOut.u) annotation(Line(points = {{73, 30}, {77, 30}, {77, -4}, {11, -4}, {11, -40}, {15, -40}}));
  connect(flyingOut.y, field.u) annotation(Line(points = {{37, -40}, {51, -40}}));
  connect(hive.y, adults.u1) annotation(Line(points = {{73, 30}, {84, 30}, {84, -1}, {93, -1}}));
  connect(field.y, adults.u2) annotation(Line(points = {{73, -40}, {84, -40}, {84, -7}, {93, -7}}));
  annotation(
    experiment(StopTime = 130 * 86400),
    Documentation(info = "The hive starts empty. The source gives neither the death rates nor the size of the brood, so those values are assumptions."));
end Beehive;
