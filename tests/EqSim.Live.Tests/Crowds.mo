package Crowds "Populations that check themselves. One whose description ends in a full stop cannot be a table"
  model Walker
    parameter Real speed = 1;
    Real x(start = 0, fixed = true);
  equation
    der(x) = speed;
  end Walker;

  record Job
    Real size = 1;
    Integer kind = 1;
    String label = "none";
  end Job;

  model Branch "A resistor and a capacitor to ground"
    parameter Real R = 1;
    Parts.Pin p;
    Real v(start = 0, fixed = true);
  equation
    p.v - v = R*p.i;
    der(v) = p.i;
  end Branch;

  model Load
    parameter Real R = 1;
    Parts.Pin p;
  equation
    p.v = R*p.i;
  end Load;

  function near
    input Real actual, expected;
  algorithm
    assert(abs(actual - expected) < 1e-6*(1 + abs(expected)), String(actual, significantDigits = 12) + " should be " + String(expected, significantDigits = 12));
  end near;

  package Cases
    model Reductions "Over 20 rows, so that vectors and the rest are both used"
      dynamic Walker w[:];
      Real least = min(m.x for m in w), most = max(w.x), total = sum(w.x), squares = sum(w[i].x^2 for i in 1:size(w, 1));
      Real weighted = sum(i*w[i].speed for i in 1:size(w, 1)), scale = product(1 + 1/m.speed for m in w);
      Integer fast = sum(if m.x > 31 then 1 else 0 for m in w);
    equation
      when initial() then
        for i in 1:21 loop
          create w(speed = i);
        end for;
      end when;
      when time >= 1 then
        remove w[1];
      end when;
      when terminal() then
        near(least, 4); near(most, 42); near(total, 2*230); near(squares, 4*3310);
        near(weighted, 2870 + 210); near(scale, 11); near(fast, 6);
      end when;
    end Reductions;

    model SharedCapacitor "Charge is shared out, and leaves with a member"
      Parts.Capacitor hub(C = 2, v(start = 8, fixed = true));
      Parts.Ground ground;
      dynamic Branch b[:];
    equation
      connect(hub.n, ground.p);
      for m in b loop
        connect(m.p, hub.p);
      end for;
      when {initial(), time >= 0.5, time >= 1.5} then
        create b(R = 1e-4*(1 + time));
      end when;
      when time >= 1 then
        remove b[1];
      end when;
      when terminal() then
        near(hub.v, 3); near(b[end].v, 3);
      end when;
    end SharedCapacitor;

    model StiffCrowd "So many that the integrator is given room to spare"
      Parts.Capacitor hub(v(start = 100, fixed = true));
      Parts.Ground ground;
      dynamic Branch b[:];
    equation
      connect(hub.n, ground.p);
      for m in b loop
        connect(m.p, hub.p);
      end for;
      when initial() then
        for i in 1:39 loop
          create b(R = 1e-4);
        end for;
      end when;
      when sample(0.5, 0.5) and time < 1.9 then
        remove b[2]; create b(R = 1e-4); create b(R = 1e-4);
      end when;
      when terminal() then
        near(hub.v, 2.5*39/41*40/42*41/43);
      end when;
    end StiffCrowd;

    model AlgebraicNode "The node's voltage needs all the members at once"
      Parts.Source source(level = 12);
      Parts.Resistor feed;
      Parts.Ground ground;
      dynamic Load loads[:];
      Real charge(start = 0, fixed = true);
    equation
      der(charge) = feed.i;
      connect(source.n, ground.p);
      connect(source.p, feed.p);
      for m in loads loop
        connect(m.p, feed.n);
      end for;
      when sample(0.5, 0.5) then
        create loads(R = 2*time);
      end when;
      when terminal() then
        near(charge, 0.5*(6 + 12/(1 + 2/3) + 12/(1 + 6/11)));
      end when;
    end AlgebraicNode;

    model LoopInEachMember
      model Root
        parameter Real a;
        Real y(start = 1);
      equation
        y^3 + y = a*time;
      end Root;

      dynamic Root r[:];
    equation
      when initial() then
        create r(a = 1); create r(a = 5); create r(a = 15);
      end when;
      when terminal() then
        near(r[1].y, 1); near(r[2].y, 2); near(r[3].y, 3);
      end when;
    end LoopInEachMember;

    model ConstraintInEachMember
      model Pair
        parameter Real m;
        Real s1(start = 0, fixed = true), v1(start = 0, fixed = true), s2, v2, f;
      equation
        der(s1) = v1; der(s2) = v2; der(v1) = 6 - f; m*der(v2) = f; s1 = s2;
      end Pair;

      dynamic Pair p[:];
    equation
      when sample(0, 1) then
        create p(m = 1 + time);
      end when;
      when terminal() then
        near(p[1].s2, 6); near(p[2].s2, 1);
      end when;
    end ConstraintInEachMember;

    model EventsInEachMember
      model Saw
        parameter Real rate;
        Real x(start = 0, fixed = true);
        Integer teeth(start = 0, fixed = true);
        discrete Real next(start = 0.3, fixed = true);
      equation
        der(x) = rate;
        when x > 1 then
          reinit(x, 0);
          teeth = pre(teeth) + 1;
        end when;
        when time >= pre(next) then
          next = pre(next) + 1/rate;
        end when;
      end Saw;

      dynamic Saw s[:];
    equation
      when initial() then
        create s(rate = 1.1); create s(rate = 2.2); create s(rate = 3.3);
      end when;
      when time >= 1 then
        remove s[1];
      end when;
      when terminal() then
        near(s[1].teeth, 4); near(s[2].teeth, 6); near(s[2].x, 0.6); near(s[1].next, 0.3 + 4/2.2); near(s[2].next, 0.3 + 6/3.3);
      end when;
    end EventsInEachMember;

    model CreatesThatDiffer "Each leaves something to the declaration"
      dynamic Job q[:](size = 7);
      dynamic Walker w[:];
    equation
      when time >= 0.5 then
        create q(kind = 2, label = "a" + String(2*time)); create q(size = time); create q(kind = 3, label = "b");
        create w(x(start = 5)); create w(speed = 4*time);
      end when;
      when terminal() then
        near(sum(j.size*j.kind for j in q), 14 + 0.5 + 21);
        assert(q[1].label == "a1" and q[2].label == "none" and q[3].label == "b", "labels");
        near(w[1].x, 6.5); near(w[2].x, 3);
      end when;
    end CreatesThatDiffer;

    model LoopKeepsTheOrder "After a removal has moved a row"
      dynamic Job q[:], numbered[:];
      Integer digits(start = 0, fixed = true), first(start = 0, fixed = true), n(start = 0, fixed = true);
    algorithm
      when initial() then
        for i in 1:5 loop
          create q(kind = i);
        end for;
      end when;
      when time >= 0.5 then
        remove q[2];
      end when;
      when time >= 1 then
        for j in q loop
          digits := 10*digits + j.kind;
          n := n + 1;
          create numbered(kind = n, size = j.kind);
          create numbered(kind = -n);
        end for;
        for i in 1:size(q, 1) loop
          if q[i].kind > 2 then
            first := i;
            break;
          end if;
        end for;
      end when;
      when terminal() then
        near(digits, 1345); near(first, 2); near(numbered[5].size, 4); near(numbered[5].kind, 3); near(numbered[6].kind, -3);
      end when;
    end LoopKeepsTheOrder;

    model GuardedUse "The first member is read only while there is one"
      dynamic Job q[:];
      Real head = if size(q, 1) > 0 then q[1].size else -1;
      Real served(start = 0, fixed = true);
      Integer big(start = 0, fixed = true);
    equation
      dynamic if size(q, 1) > 0 then
        der(served) = q[end].size;
      else
        der(served) = 0;
      end if;
      when time >= 0.5 then
        create q(size = 2); create q(size = 3);
      end when;
      when time >= 1 then
        if q[1].size > 1 then
          big = pre(big) + 1;
        else
          big = pre(big);
        end if;
        remove q;
      end when;
      when terminal() then
        near(served, 1.5); near(head, -1); near(big, 1);
      end when;
    end GuardedUse;

    model ThroughModes "Members keep all they have while the rest changes"
      model Counter
        extends Walker;
        parameter String name;
        parameter Real from(fixed = false);
        Integer laps(start = 0, fixed = true);
      initial equation
        from = time;
      equation
        when x > pre(laps) + 1 then
          laps = pre(laps) + 1;
        end when;
      end Counter;

      dynamic Counter c[:];
      Real y(start = 0, fixed = true);
      Integer late(start = 0, fixed = true);
    equation
      when sample(0.1, 0.4) then
        create c(speed = 3, name = String(time));
      end when;
      dynamic if time < 1 then
        y = sum(c.x);
      else
        der(y) = size(c, 1);
        for m in c loop
          when m.x > 4 then
            remove m;
          end when;
        end for;
      end if;
      late = if size(c, 1) > 0 then c[1].laps else 0;
      when terminal() then
        near(size(c, 1), 3); near(c[1].from, 0.9); near(c[1].x, 3.3); near(late, 3);
        assert(c[1].name == "0.9", "the name");
        near(y, 3*(0.9 + 0.5 + 0.1) + 3*1 + (2 - 1.3) + (2 - 1.7) - (2 - 0.1 - 4/3) - (2 - 0.5 - 4/3));
      end when;
    end ThroughModes;

    model StartsFromTheNode
      model Probe
        input Real u;
        Real x;
        Integer hello(start = 0, fixed = true);
      initial equation
        x = u;
      equation
        der(x) = 0;
        when initial() then
          hello = 7;
        end when;
      end Probe;

      Real level = 3*time + 1;
      dynamic Probe p[:](u = level);
    equation
      when sample(0.5, 1) then
        create p();
      end when;
      when terminal() then
        near(p[1].x, 2.5); near(p[2].x, 5.5); near(p[2].hello, 7);
      end when;
    end StartsFromTheNode;

    model ShareOfTheWhole
      model Part
        parameter Real weight;
        input Real whole;
        Real x(start = 0, fixed = true);
      equation
        der(x) = weight/whole;
      end Part;

      dynamic Part p[:];
    equation
      for m in p loop
        m.whole = sum(other.weight for other in p);
      end for;
      when sample(0, 1) then
        create p(weight = 1 + 2*time);
      end when;
      when terminal() then
        near(p[1].x, 1.25); near(p[2].x, 0.75);
      end when;
    end ShareOfTheWhole;

    model Offspring "Each member is replaced by two"
      dynamic Walker w[:];
    equation
      when initial() then
        create w(speed = 1);
      end when;
      for m in w loop
        when m.x > 1 then
          remove m;
          create w(speed = 1.5*m.speed); create w(speed = 0.25);
        end when;
      end for;
      when terminal() then
        near(size(w, 1), 3); near(w[1].x, 0.25); near(w[2].x, 2.25/3); near(w[3].x, 0.25/3);
      end when;
    end Offspring;

    model SamplesOfTheirOwn "A newcomer takes the tick of its first instant"
      model Ticker
        parameter Real period;
        Integer own(start = 0, fixed = true), common(start = 0, fixed = true);
      equation
        when sample(0, period) then
          own = pre(own) + 1;
        end when;
        when sample(0, 0.1) then
          common = pre(common) + 1;
        end when;
      end Ticker;

      dynamic Ticker t[:];
      Boolean late = time > 1.25;
    equation
      when sample(0, 0.1) and time > 0.25 and time < 0.45 then
        create t(period = time);
      end when;
      dynamic if late then
      end if;
      when terminal() then
        near(t[1].own, 6); near(t[2].own, 5); near(t[1].common, 18); near(t[2].common, 17);
      end when;
    end SamplesOfTheirOwn;

    model Farewell "terminal() is true in a member just before it goes"
      model Guest
        extends Walker;
        output message Real bill;
      equation
        when terminal() then
          send bill(x);
        end when;
      end Guest;

      model Till
        input message Real bills;
        discrete Real takings(start = 0, fixed = true);
      equation
        when received(bills) then
          takings = pre(takings) + sum(bills);
        end when;
      end Till;

      dynamic Guest g[:];
      Till till;
    equation
      for m in g loop
        connect(m.bill, till.bills);
      end for;
      when sample(0, 0.5) and time < 1.2 then
        create g(speed = 1 + time);
      end when;
      when sample(1, 0.5) and time < 1.7 then
        remove g[1];
      end when;
      when time >= 1.9 then
        near(till.takings, 1 + 1.5); near(size(g, 1), 1);
      end when;
    end Farewell;

    model RuleOfTheConnector "Two amperes for each member leave through a leak of one siemens."
      model Feeder
        Parts.LeakyPin p;
      equation
        p.i = -2;
      end Feeder;

      Feeder first, second;
      dynamic Feeder more[:];
    equation
      connect(first.p, second.p);
      for m in more loop
        connect(m.p, first.p);
      end for;
      when time >= 1 then
        create more();
      end when;
      when terminal() then
        near(first.p.v, 6); near(more[1].p.v, 6);
      end when;
    end RuleOfTheConnector;

    model Pairs "Members act on each other"
      dynamic Walker w[:];
      Real spread = sum(sum(abs(a.speed - b.speed) for a in w) for b in w);
    equation
      when sample(0, 0.9) then
        create w(speed = time);
      end when;
      when terminal() then
        near(spread, 2*(0.9 + 1.8 + 0.9));
      end when;
    end Pairs;

    model BecomesAChain "The members are handed over when a mode ties them together"
      model Link
        Real x(start = 0, fixed = true), v;
      equation
        der(x) = v;
      end Link;

      dynamic Link l[:];
    equation
      when sample(0, 0.75) then
        create l();
      end when;
      dynamic if time < 1 then
        for m in l loop
          m.v = 1;
        end for;
      else
        l[1].v = 2;
        for i in 2:size(l, 1) loop
          l[i].v = l[i - 1].v + 1;
        end for;
      end if;
      when terminal() then
        near(l[1].x, 3); near(l[2].x, 3.25); near(l[3].x, 2);
      end when;
    end BecomesAChain;

    model BodiesOnBoard "Each newcomer takes its share of the momentum"
      Parts.Capacitor hub(v(start = 6, fixed = true));
      Parts.Ground ground;
      dynamic Parts.Capacitor c[:](v(start = 0, fixed = true));
    equation
      connect(hub.n, ground.p);
      for m in c loop
        connect(m.p, hub.p); connect(m.n, ground.p);
      end for;
      when sample(0.5, 1) then
        create c();
      end when;
      when terminal() then
        near(hub.v, 2);
      end when;
    end BodiesOnBoard;
  end Cases;
end Crowds;
