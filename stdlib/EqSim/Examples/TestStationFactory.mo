within EqSim.Examples;
model TestStationFactory "A station tests the units of each pallet, and reports a pallet with two faulty ones"
  model Supplier
    parameter Integer perPallet(min = 1) = 20;
    parameter Units.Time interval = 300;
    parameter Real faulty(min = 0, max = 1) = 0.05 "The chance for each unit";
    output message Events.Job units "Of kind 2 if faulty, and with their pallet's number";
    Integer pallets(start = 0, fixed = true);
  equation
    when sample(0, interval) then
      pallets = pre(pallets) + 1;
      for k in 1:perPallet loop
        send units(Events.Job(pallets, time, 1 + integer(Events.Random.draw(Events.Random.bernoulli(faulty), randomKey(), pallets * perPallet + k))));
      end for;
    end when;
  end Supplier;

  model Inspector
    input message Events.Job faulty;
    output message Events.Job report;
    Integer pallet(start = 0, fixed = true), faults(start = 0, fixed = true);
  algorithm
    when received(faulty) then
      for unit in faulty loop
        faults := if unit.id == pallet then faults + 1 else 1;
        pallet := unit.id;
        if faults == 2 then
          send report(unit);
        end if;
      end for;
    end when;
  end Inspector;

  Supplier supplier annotation(Placement(transformation(origin = {-90, 10}, extent = {{-10, -10}, {10, 10}})));
  Events.Server station(service = Events.Random.always(10)) annotation(Placement(transformation(origin = {-54, 10}, extent = {{-10, -10}, {10, 10}})));
  Events.Router verdict(rule = Events.Rule.byKind) annotation(Placement(transformation(origin = {-18, 10}, extent = {{-10, -10}, {10, 10}})));
  Inspector inspector annotation(Placement(transformation(origin = {26, -24}, extent = {{-10, -10}, {10, 10}})));
  Events.Sink warehouseA annotation(Placement(transformation(origin = {26, 44}, extent = {{-10, -10}, {10, 10}})));
  Events.Sink warehouseB annotation(Placement(transformation(origin = {26, 10}, extent = {{-10, -10}, {10, 10}})));
  Events.Sink purchasing annotation(Placement(transformation(origin = {74, -6}, extent = {{-10, -10}, {10, 10}})));
  Events.Sink qualityControl annotation(Placement(transformation(origin = {74, -40}, extent = {{-10, -10}, {10, 10}})));
  output Integer waiting = station.length, faulty = warehouseB.count, reports = purchasing.count;
equation
  connect(supplier.units, station.arrive) annotation(Line(points = {{-79, 10}, {-64, 10}}, color = {190, 90, 0}));
  connect(station.leave, verdict.arrive) annotation(Line(points = {{-44, 10}, {-28, 10}}, color = {190, 90, 0}));
  connect(verdict.leave[1], warehouseA.arrive) annotation(Line(points = {{-8, 10}, {4, 10}, {4, 44}, {16, 44}}, color = {190, 90, 0}));
  connect(verdict.leave[2], warehouseB.arrive) annotation(Line(points = {{-8, 10}, {16, 10}}, color = {190, 90, 0}));
  connect(verdict.leave[2], inspector.faulty) annotation(Line(points = {{-8, 10}, {-8, 10}, {-8, -24}, {15, -24}}, color = {190, 90, 0}));
  connect(inspector.report, purchasing.arrive) annotation(Line(points = {{37, -24}, {50, -24}, {50, -6}, {64, -6}}, color = {190, 90, 0}));
  connect(inspector.report, qualityControl.arrive) annotation(Line(points = {{37, -24}, {50, -24}, {50, -40}, {64, -40}}, color = {190, 90, 0}));
  annotation(experiment(StopTime = 5950));
end TestStationFactory;
