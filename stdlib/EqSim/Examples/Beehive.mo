within EqSim.Examples;
model Beehive "The workers of a colony through one season. Flows are in bees a day"
  constant Units.Time day = 86400;
  parameter Units.Time gestation = 21 * day, hiveWork = 21 * day, foraging = 21 * day;
  parameter Real broodSurvival(min = 0, max = 1) = 1, hiveSurvival(min = 0, max = 1) = 1 "The shares that reach the next stage";
  parameter Real brood = 8000 "Bees that emerge from the added frames, within one day";
  Blocks.Sources.Step changes[6](at = {0, 25, 50, 75, 100, 125} * day, after = {2000, -300, -200, -400, -300, -400}) "In the eggs of a day";
  Blocks.Continuous.TransferFunction cells(denominator = {gestation ^ 2 / 4, gestation, 1}, u = sum(changes.y));
  Blocks.Maths.Gain emerging(k = broodSurvival), flyingOut(k = hiveSurvival);
  Blocks.Continuous.TransferFunction hive(denominator = {hiveWork, 1}), field(denominator = {foraging, 1});
  Blocks.Maths.Sum adults(signs = {hiveWork, foraging} / day);
  Boolean hasFrames = time >= 30 * day and time < 31 * day;
  dynamic Blocks.Sources.Constant frames(value = brood) if hasFrames;
  dynamic Blocks.Maths.Sum splice if hasFrames;
  output Real workers = adults.y;
equation
  dynamic if hasFrames then
    connect(cells.y, splice.u1);
    connect(frames.y, splice.u2);
    connect(splice.y, emerging.u);
  else
    connect(cells.y, emerging.u);
  end if;
  connect(emerging.y, hive.u);
  connect(hive.y, flyingOut.u);
  connect(flyingOut.y, field.u);
  connect(hive.y, adults.u1);
  connect(field.y, adults.u2);
  annotation(
    experiment(StopTime = 130 * 86400),
    Documentation(info = "The hive starts empty. The source gives neither the death rates nor the size of the brood, so those values are assumptions."));
end Beehive;
