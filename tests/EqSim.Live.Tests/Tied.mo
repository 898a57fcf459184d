package Tied "Populations whose members are tied to each other. Each case checks itself at time 2"
  model Section "A resistor, and behind it a capacitor to ground"
    parameter Real C = 1, v0 = 0;
    Parts.Pin a, b;
    Parts.Resistor r(R = 0.001);
    Parts.Capacitor c(C = C, v(start = v0, fixed = true));
    Parts.Ground ground;
  equation
    connect(a, r.p);
    connect(r.n, c.p);
    connect(c.p, b);
    connect(c.n, ground.p);
  end Section;

  model Wagon
    parameter Real m = 1, v0 = 0;
    Parts.Flange front, rear;
    Parts.Spring spring(c = 4);
    Parts.Mass body(m = m, s(start = 0, fixed = true), v(start = v0, fixed = true));
  equation
    connect(front, spring.p);
    connect(spring.n, body.p);
    connect(body.p, rear);
  end Wagon;

  block Lag
    connector In = input Real;
    connector Out = output Real;
    In u;
    Out y(start = 0, fixed = true);
  equation
    der(y) = u;
  end Lag;

  model Point
    parameter Real x0 = 0;
    Real x(start = x0, fixed = true), rate;
  equation
    der(x) = rate;
  end Point;

  model Seat
    parameter Real x0 = 0;
    connector In = input Real;
    connector Out = output Real;
    In u;
    Out y(start = x0, fixed = true);
  equation
    der(y) = u;
  end Seat;

  partial model Carousel "Each integrates the one that it is tied to. Their sum grows as exp(time)"
    dynamic Seat s[:];
  equation
    when initial() then for k in 1:8 loop create s(x0 = if k == 1 then 1 else 0); end for; end when;
    when time > 1 then create s(); end when;
    when terminal() then assert(abs(sum(s.y) - exp(2)) < 1e-4, "each is read once"); end when;
  end Carousel;

  package Cases
    model Ladder "The charge of all that came is shared, less what one took away"
      dynamic Section s[:];
    equation
      when sample(0, 0.1) and time < 0.75 then create s(C = 2, v0 = 10*time); end when;
      when time > 1.25 then remove s[3]; end when;
      when time > 1.45 then create s(C = 6, v0 = 0); end when;
      for i in 2:size(s, 1) loop connect(s[i - 1].b, s[i].a); end for;
      dynamic if size(s, 1) > 0 then connect(s[size(s, 1)].b, s[1].a); end if;
      when terminal() then assert(abs(s[2].c.v - 3.5*14/20) < 1e-5, "seven sections of 3.5 V meet an empty one"); end when;
    end Ladder;

    model RingByMod
      extends Carousel;
    equation
      for i in 1:size(s, 1) loop connect(s[i].y, s[mod(i, size(s, 1)) + 1].u); end for;
      when terminal() then assert(abs(s[3].y - 2) < 1e-3, "the second integral of one"); end when;
    end RingByMod;

    model RingThreeBack
      extends Carousel;
    equation
      for i in 1:size(s, 1) loop connect(s[mod(i - 4, size(s, 1)) + 1].y, s[i].u); end for;
    end RingThreeBack;

    model RingByIf
      extends Carousel;
    equation
      for i in 1:size(s, 1) loop connect(s[i].y, s[if i < size(s, 1) then i + 1 else 1].u); end for;
      when terminal() then assert(abs(s[3].y - 2) < 1e-3, "the second integral of one"); end when;
    end RingByIf;

    model Train "Momentum is what the wagons bring"
      Parts.Mass engine(m = 5, s(start = 0, fixed = true), v(start = 1, fixed = true));
      dynamic Wagon w[:];
    equation
      when sample(0.05, 0.2) then create w(m = 2, v0 = -1); end when;
      dynamic if size(w, 1) > 0 then connect(engine.p, w[1].front); end if;
      for i in 1:size(w, 1) - 1 loop connect(w[i].rear, w[i + 1].front); end for;
      when terminal() then assert(abs(5*engine.v + 2*sum(w.body.v) + 15) < 1e-5, "ten wagons"); end when;
    end Train;

    model Integrators "A chain of signals"
      Lag first(u = 1);
      dynamic Lag lags[:];
    equation
      when initial() then for k in 1:4 loop create lags(); end for; end when;
      dynamic if size(lags, 1) > 0 then connect(first.y, lags[1].u); end if;
      for i in 2:size(lags, 1) loop connect(lags[i - 1].y, lags[i].u); end for;
      when terminal() then assert(abs(lags[4].y - 2^5/120) < 1e-5, "the fifth integral of one"); end when;
    end Integrators;

    model Followers "Equations name the member before"
      dynamic Point p[:];
    equation
      when initial() then for k in 1:4 loop create p(); end for; end when;
      when time > 1 then create p(); end when;
      dynamic if size(p, 1) > 0 then p[1].rate = 1; end if;
      for i in 2:size(p, 1) loop p[i].rate = p[i - 1].x; end for;
      when terminal() then
        assert(abs(p[4].x - 2^4/24) < 1e-5 and abs(p[5].x - 31/120) < 1e-5, "integrals of one");
      end when;
    end Followers;

    model Leaders "Equations name the member after, from a loop that is one short"
      dynamic Point p[:];
    equation
      when initial() then for k in 1:5 loop create p(); end for; end when;
      when time > 1 then remove p[1]; end when;
      for i in 2:size(p, 1) loop p[i - 1].rate = p[i].x; end for;
      dynamic if size(p, 1) > 0 then p[size(p, 1)].rate = 1; end if;
      when terminal() then assert(abs(p[1].x - 2^4/24) < 1e-5, "the fourth integral of one"); end when;
    end Leaders;

    model RunningSum "Each member adds to what the one before has"
      dynamic Point p[:];
    equation
      when initial() then for k in 1:6 loop create p(); end for; end when;
      when time > 1 then remove p[2]; end when;
      for i in 1:size(p, 1) loop p[i].rate = if i == 1 then 1 else p[i - 1].rate + 1; end for;
      when terminal() then assert(abs(p[5].x - 11) < 1e-9, "it was the sixth for a second"); end when;
    end RunningSum;

    model Gaps "A sum and a when-clause over all neighbours"
      dynamic Point p[:];
      Real length = sum(p[i].x - p[i + 1].x for i in 1:size(p, 1) - 1);
    equation
      when initial() then for k in 1:5 loop create p(x0 = -k*k); end for; end when;
      for one in p loop one.rate = if one.x0 < -20 then 9 else 0; end for;
      for i in 2:size(p, 1) loop
        when p[i].x > p[i - 1].x then remove p[i - 1]; end when;
      end for;
      when terminal() then assert(size(p, 1) == 3 and abs(length - 6) < 1e-6, "two were overtaken"); end when;
    end Gaps;

    model Tree "Each member hangs on the one that a parameter names"
      model Node
        extends Section;
        parameter Integer parent = 0;
      end Node;

      Parts.Capacitor root(v(start = 8, fixed = true));
      Parts.Ground ground;
      dynamic Node nodes[:];
    equation
      connect(root.n, ground.p);
      when sample(0, 0.1) and time < 0.65 then create nodes(parent = div(size(nodes, 1) + 1, 2)); end when;
      dynamic if size(nodes, 1) > 0 then connect(root.p, nodes[1].a); end if;
      for i in 2:size(nodes, 1) loop connect(nodes[i].a, nodes[nodes[i].parent].b); end for;
      when terminal() then assert(abs(nodes[7].c.v - 1) < 1e-5, "eight share the charge"); end when;
    end Tree;

    model InSeries "One current passes all"
      Parts.Source source(level = 21);
      Parts.Resistor first, last;
      Parts.Ground ground;
      dynamic Parts.Resistor r[:];
    equation
      connect(source.n, ground.p);
      connect(source.p, first.p);
      connect(last.n, ground.p);
      when sample(0, 0.1) and time < 0.55 then create r(R = 10*time + 1); end when;
      when time > 1 then remove r[2]; end when;
      dynamic if size(r, 1) > 0 then
        connect(first.n, r[1].p);
        connect(r[size(r, 1)].n, last.p);
      end if;
      for i in 2:size(r, 1) loop connect(r[i - 1].n, r[i].p); end for;
      when terminal() then assert(abs(last.i - 1) < 1e-9, "21 ohms"); end when;
    end InSeries;

    model ChargeBesideAChain "A capacitor appears on a node whose current is solved for through the members"
      model Choke
        Parts.Pin a, b;
        Section section(r(R = 1));
        Parts.Inductor coil(i(start = 0, fixed = true));
      equation
        connect(a, section.a);
        connect(section.b, coil.p);
        connect(coil.n, b);
      end Choke;

      Parts.Capacitor head(v(start = 0, fixed = true));
      dynamic Parts.Capacitor extra(C = 3, v(start = 4, fixed = true)) if time > 1;
      Parts.Ground ground, far;
      dynamic Choke c[:];
    equation
      connect(head.n, ground.p);
      connect(extra.n, ground.p);
      connect(extra.p, head.p);
      when initial() then for k in 1:4 loop create c(); end for; end when;
      dynamic if size(c, 1) > 0 then
        connect(head.p, c[1].a);
        connect(c[size(c, 1)].b, far.p);
      end if;
      for i in 2:size(c, 1) loop connect(c[i - 1].b, c[i].a); end for;
      when time > 1 + 1e-9 then assert(abs(head.v - 3) < 1e-6, "the charge is shared"); end when;
    end ChargeBesideAChain;

    model SeesTheChangeThatMakesItARoster "A when-clause fires as its member gets a new neighbour"
      model Watcher
        extends Point(rate = 0);
        Real ahead;
        Integer seen(start = 0, fixed = true);
      equation
        when ahead > 0.5 then seen = pre(seen) + 1; end when;
      end Watcher;

      dynamic Watcher p[:];
    equation
      when initial() then create p(); end when;
      when time > 1 then for k in 1:3 loop create p(x0 = 1); end for; end when;
      for i in 1:size(p, 1) - 1 loop p[i].ahead = p[i + 1].x; end for;
      dynamic if size(p, 1) > 0 then p[size(p, 1)].ahead = 0; end if;
      when terminal() then assert(p[1].seen == 1 and p[2].seen == 0, "only the old member saw a change"); end when;
    end SeesTheChangeThatMakesItARoster;

    model FirstOnANode "Capacitors that come to a node which had none start from their own values"
      Parts.Source source(level = 5);
      Parts.Resistor r;
      Parts.Ground ground;
      dynamic Parts.Capacitor c[:](C = 0.25, v(start = 1));
    equation
      connect(source.n, ground.p);
      connect(source.p, r.p);
      when initial() then for k in 1:4 loop create c(); end for; end when;
      for one in c loop
        connect(one.p, r.n);
        connect(one.n, ground.p);
      end for;
      when terminal() then assert(abs(r.n.v - (5 - 4*exp(-2))) < 1e-5, "charged from one volt"); end when;
    end FirstOnANode;

    model RaisesTheNodeItWatches "A when-clause does not fire for what its member's own coming brings about"
      model Watching
        extends Parts.Capacitor(v(start = 4, fixed = true));
        Integer seen(start = 0, fixed = true);
      equation
        when p.v > 1 then seen = pre(seen) + 1; end when;
      end Watching;

      Parts.Capacitor hub(v(start = 0, fixed = true));
      Parts.Ground ground;
      dynamic Watching c[:];
    equation
      connect(hub.n, ground.p);
      when time > 1 then create c(); end when;
      for one in c loop
        connect(one.p, hub.p);
        connect(one.n, ground.p);
      end for;
      when terminal() then assert(c[1].seen == 0 and abs(hub.v - 2) < 1e-9, "it came with two volts"); end when;
    end RaisesTheNodeItWatches;

    model DamperTakesNoImpulse "Two masses share their momentum. A new damper between one and a third has no stretch of its own"
      dynamic Elements.Mass load(x0 = 0) if time > 1;
      dynamic Elements.Damper damper if time > 1;
      dynamic Elements.Mass far(x0 = 0, s(start = 1, fixed = true)) if time > 1;
      Elements.Mass moving(x0 = 2, s(start = 0, fixed = true));
    equation
      connect(moving.a, load.a);
      connect(moving.a, damper.a);
      connect(damper.b, far.a);
      when time > 1 + 1e-9 then assert(abs(moving.v - 1) < 1e-6, "half the speed"); end when;
    end DamperTakesNoImpulse;
  end Cases;
end Tied;
