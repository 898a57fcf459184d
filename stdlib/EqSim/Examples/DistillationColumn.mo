within EqSim.Examples;
model DistillationColumn "Nine trays part a mixture of two liquids"
  type Fraction = Real(final unit = "1", min = 0, max = 1, start = 0.5) "The light component's share of the moles";
  type Flow = Real(final unit = "mol/s");
  type Amount = Real(final unit = "mol", min = 0);

  connector Stream
    Flow rate;
    Fraction light;
  end Stream;

  connector Top "Of a stage"
    input Stream liquid "Falls";
    output Stream vapour "Rises";
  end Top;

  connector Bottom "Of a stage"
    output Stream liquid "Falls";
    input Stream vapour "Rises";
  end Bottom;

  partial model Stage "A well-mixed liquid of constant amount"
    parameter Amount holdUp = 0.5;
    Fraction x(fixed = true) "In the liquid";
  end Stage;

  partial model BoilingStage "Its vapour is in equilibrium with its liquid"
    extends Stage;
    parameter Real volatility(min = 0) = 2 "Of the light component over the heavy one";
    Top above;
  equation
    above.vapour.light = volatility * x / (1 + (volatility - 1) * x);
  end BoilingStage;

  model Tray
    extends BoilingStage;
    parameter Flow feed = 0 "Of boiling liquid";
    parameter Fraction feedLight = 0.5;
    Bottom below;
  equation
    above.vapour.rate = below.vapour.rate;
    below.liquid.rate = above.liquid.rate + feed;
    below.liquid.light = x;
    holdUp * der(x) = above.liquid.rate * (above.liquid.light - x) + feed * (feedLight - x) + below.vapour.rate * (below.vapour.light - above.vapour.light);
  end Tray;

  model Condenser "Condenses all vapour, and sends part of it back"
    extends Stage(holdUp = 2);
    parameter Flow reflux = 2.5;
    Bottom below;
  equation
    below.liquid.rate = reflux;
    below.liquid.light = x;
    holdUp * der(x) = below.vapour.rate * (below.vapour.light - x);
  end Condenser;

  model Reboiler
    extends BoilingStage(holdUp = 2);
    parameter Flow boilUp = 3;
  equation
    above.vapour.rate = boilUp;
    holdUp * der(x) = above.liquid.rate * (above.liquid.light - x) - boilUp * (above.vapour.light - x);
  end Reboiler;

  parameter Integer n(min = 1) = 9 "Trays, counted from the top";
  parameter Integer feedTray(min = 1, max = n) = 5;
  parameter Flow feed = 1;
  Condenser condenser annotation(Placement(transformation(origin = {-44, 0}, extent = {{10, -10}, {-10, 10}})));
  Tray trays[n](feed = {if k == feedTray then feed else 0 for k in 1:n}) annotation(Placement(transformation(extent = {{-10, -10}, {10, 10}})));
  Reboiler reboiler annotation(Placement(transformation(origin = {44, 0}, extent = {{-10, -10}, {10, 10}})));
  output Fraction top = condenser.x, bottom = reboiler.x;
equation
  connect(condenser.below, trays[1].above) annotation(Line(points = {{-33, 0}, {-11, 0}}));
  for k in 2:n loop
    connect(trays[k - 1].below, trays[k].above) annotation(Line(points = {{11, 0}, {15, 0}, {15, -16}, {-15, -16}, {-15, 0}, {-11, 0}}));
  end for;
  connect(trays[n].below, reboiler.above) annotation(Line(points = {{11, 0}, {33, 0}}));
  assert(reboiler.boilUp >= condenser.reflux and reboiler.boilUp <= condenser.reflux + feed, "A product would flow into the column");
  annotation(
    experiment(StopTime = 60),
    Documentation(info = "Both components take the same heat to boil, so the flows change only at the feed. The vapour stores nothing."));
end DistillationColumn;
