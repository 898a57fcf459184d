within EqSim.Examples;
model CellularControlChannel "Mobiles enter and leave a cell, and get channels by paging, random access and access grant"
  import EqSim.Events.Random;

  record Burst
    Integer mobile;
    Boolean isPage "Or else a request, or its grant";
    Units.Time since "When the channel was first wanted";
  end Burst;

  model Mobile
    parameter Integer id = 0;
    parameter Units.Time leaves = 0;
    parameter Units.Time idleTime = 20, callTime = 5 "The means";
    parameter Units.Time patience = 2 "Before it asks again";
    input message Burst downlink;
    output message Burst uplink;
    discrete Units.Time busyUntil(start = 0, fixed = true), since(start = 0, fixed = true);
    discrete Units.Time next "Of its next request";
    Boolean isWaiting(start = false, fixed = true);
    Integer calls(start = 0, fixed = true);
  initial equation
    next = time + Random.draw(Random.exponential(idleTime), randomKey(), 0);
  algorithm
    when time >= pre(next) then
      since := if isWaiting then since else time;
      isWaiting := true;
      next := time + patience;
      send uplink(Burst(id, false, since));
    end when;
    when received(downlink) then
      for burst in downlink loop
        if burst.mobile == id and burst.isPage and not isWaiting and time >= busyUntil then
          since := burst.since;
          isWaiting := true;
          next := time + patience;
          send uplink(Burst(id, true, since));
        elseif burst.mobile == id and not burst.isPage and isWaiting then
          calls := calls + 1;
          isWaiting := false;
          busyUntil := time + Random.draw(Random.exponential(callTime), randomKey() + 1, calls);
          next := busyUntil + Random.draw(Random.exponential(idleTime), randomKey(), calls);
        end if;
      end for;
    end when;
  end Mobile;

  model BaseStation "Each frame begins with one access grant, and has one page in its middle"
    parameter Units.Time frame = 0.25;
    parameter Real loss(min = 0, max = 1) = 0.1 "The chance that a request is not heard";
    input message Burst uplink, page;
    output message Burst downlink;
    output message Real requestDelay, pageDelay "From the wish for a channel to its grant";
    Integer requests(start = 0, fixed = true), grantFrame(start = 0, fixed = true), pageFrame(start = 0, fixed = true);
  algorithm
    when received(page) then
      for burst in page loop
        pageFrame := max(pageFrame, integer(time / frame - 0.5)) + 1;
        send downlink(burst) after (pageFrame + 0.5) * frame - time;
      end for;
    end when;
    when received(uplink) then
      for burst in uplink loop
        requests := requests + 1;
        if Random.draw(Random.uniform(0, 1), randomKey(), requests) >= loss then
          grantFrame := max(grantFrame, integer(time / frame)) + 1;
          send downlink(Burst(burst.mobile, false, burst.since)) after grantFrame * frame - time;
          if burst.isPage then
            send pageDelay(grantFrame * frame - burst.since);
          else
            send requestDelay(grantFrame * frame - burst.since);
          end if;
        end if;
      end for;
    end when;
  end BaseStation;

  parameter Units.Time stay = 60 "The mean time in the cell";
  Events.Generator border(interval = Random.exponential(15)) annotation(Placement(transformation(origin = {-80, 30}, extent = {{-10, -10}, {10, 10}})));
  Events.Generator network(interval = Random.exponential(20)) annotation(Placement(transformation(origin = {-80, -4}, extent = {{-10, -10}, {10, 10}})));
  BaseStation base annotation(Placement(transformation(extent = {{-10, -10}, {10, 10}})));
  dynamic Mobile mobiles[:] annotation(Placement(transformation(origin = {0, 36}, extent = {{10, -10}, {-10, 10}})));
  Events.Statistics.Tally requestDelays annotation(Placement(transformation(origin = {54, 0}, extent = {{-10, -10}, {10, 10}})));
  Events.Statistics.Tally pageDelays annotation(Placement(transformation(origin = {54, -32}, extent = {{-10, -10}, {10, 10}})));
  output Integer present = size(mobiles, 1);
protected
  input message Events.Job enters annotation(Placement(transformation(origin = {-50, 30}, extent = {{-10, -10}, {10, 10}})));
  input message Events.Job calls annotation(Placement(transformation(origin = {-50, -4}, extent = {{-10, -10}, {10, 10}})));
equation
  connect(border.leave, enters) annotation(Line(points = {{-70, 30}, {-50, 30}}, color = {190, 90, 0}));
  connect(network.leave, calls) annotation(Line(points = {{-70, -4}, {-50, -4}}, color = {190, 90, 0}));
  connect(base.requestDelay, requestDelays.observe) annotation(Line(points = {{11, 0}, {44, 0}}, color = {190, 90, 0}));
  connect(base.pageDelay, pageDelays.observe) annotation(Line(points = {{11, -4}, {28, -4}, {28, -32}, {44, -32}}, color = {190, 90, 0}));
  when received(enters) then
    create mobiles(id = enters[1].id, leaves = time + Random.draw(Random.exponential(stay), randomKey(), enters[1].id));
  end when;
  when received(calls) then
    if present > 0 then
      send base.page(Burst(mobiles[integer(Random.draw(Random.uniformInteger(1, present), randomKey() + 1, calls[1].id))].id, true, time));
    end if;
  end when;
  for mobile in mobiles loop
    connect(mobile.uplink, base.uplink) annotation(Line(points = {{-11, 36}, {-20, 36}, {-20, 3}, {-11, 3}}, color = {190, 90, 0}));
    connect(base.downlink, mobile.downlink) annotation(Line(points = {{11, 4}, {20, 4}, {20, 36}, {11, 36}}, color = {190, 90, 0}));
    when time >= mobile.leaves then
      remove mobile;
    end when;
  end for;
  annotation(
    experiment(StopTime = 1800),
    Documentation(info = "There are always enough channels for calls. A repeated request counts as the mobile's own, even if a page led to it."));
end CellularControlChannel;
