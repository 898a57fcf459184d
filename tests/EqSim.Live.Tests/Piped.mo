package Piped "Populations with stream, expandable and ruled connectors. Each case checks itself at time 2"
  connector Port
    Real p;
    flow Real m;
    stream Real h;
  end Port;

  model Feed
    parameter Real rate = 1, h = 0;
    Port port annotation(mustBeConnected = "It would have nowhere to feed");
  equation
    port.m = -rate;
    port.h = h;
  end Feed;

  model Drain
    Port port;
    Real h = inStream(port.h);
  equation
    port.p = 0;
    port.h = -1;
    assert(cardinality(port) < 100, "too many");
  end Drain;

  model Vessel "It is always full, with a mass of one, and has a resistance of one"
    parameter Real h0 = 0;
    Port a annotation(mayOnlyConnectOnce = "It does not mix at its ports");
    Port b;
    Real h(start = h0, fixed = true);
  equation
    a.m + b.m = 0;
    a.m = a.p - b.p;
    a.h = h;
    b.h = h;
    der(h) = a.m*actualStream(a.h) + b.m*actualStream(b.h);
    assert(cardinality(a) == 1, "its inlet is connected once");
  end Vessel;

  model Duct
    Port a, b;
  equation
    a.m + b.m = 0;
    a.m = a.p - b.p;
    a.h = inStream(b.h);
    b.h = inStream(a.h);
  end Duct;

  model Branch "A feed behind a duct, with a port of its own"
    parameter Real rate = 1, h = 0;
    Port port;
    Feed feed(rate = rate, h = h);
    Duct duct;
  equation
    connect(feed.port, duct.a);
    connect(duct.b, port);
  end Branch;

  expandable connector Bus
  end Bus;

  model Follower
    Bus shared, own;
    Tied.Lag first, second;
  equation
    connect(shared.order, first.u);
    connect(first.y, own.between);
    connect(own.between, second.u);
  end Follower;

  package Cases
    model OnABus "Members read a signal from a shared bus, and have a bus of their own"
      Bus bus;
      Tied.Lag source(u = 1);
      dynamic Follower f[:];
    equation
      connect(source.y, bus.order);
      when sample(0, 1) and time < 1.5 then create f(); end when;
      for one in f loop connect(one.shared, bus); end for;
      when terminal() then assert(abs(f[1].second.y - 8/6) < 1e-5 and abs(f[2].first.y - 1.5) < 1e-5, "integrals of time"); end when;
    end OnABus;

    model RuleInEachMember "What two sources give leaves through a leak of one siemens"
      model Leaking
        model Feeding
          parameter Real i = 1;
          Parts.LeakyPin p;
        equation
          p.i = -i;
        end Feeding;

        parameter Real i = 1;
        Feeding a(i = i), b;
      equation
        connect(a.p, b.p);
      end Leaking;

      dynamic Leaking l[:];
    equation
      when sample(0, 0.5) then create l(i = 2*time); end when;
      when terminal() then assert(abs(l[3].b.p.v - 3) < 1e-9, "two and one"); end when;
    end RuleInEachMember;

    model Junction "The drain gets the mean of the feeds, and one that takes gets that of the others"
      Drain drain;
      dynamic Branch b[:];
    equation
      when sample(0.1, 0.2) and time < 1 then create b(rate = size(b, 1) + 1, h = 10*(size(b, 1) + 1)); end when;
      when time > 1.2 then remove b[5]; create b(rate = -1, h = 99); end when;
      for one in b loop connect(one.port, drain.port); end for;
      when terminal() then
        assert(abs(drain.h - 30) < 1e-4 and abs(inStream(drain.port.h) - 30) < 1e-4, "300 in 10");
        assert(abs(b[5].duct.a.h - 30) < 1e-4 and abs(b[1].duct.a.h - 290/9) < 1e-4, "the others' mean");
      end when;
    end Junction;

    model Cascade "A step passes through vessels in series"
      Feed feed(h = 1);
      Drain drain;
      Duct inlet, outlet;
      dynamic Vessel v[:];
    equation
      connect(feed.port, inlet.a);
      connect(outlet.b, drain.port);
      when initial() then for k in 1:4 loop create v(); end for; end when;
      dynamic if size(v, 1) > 0 then
        connect(inlet.b, v[1].a);
        connect(v[size(v, 1)].b, outlet.a);
      else
        connect(inlet.b, outlet.a);
      end if;
      for i in 2:size(v, 1) loop connect(v[i - 1].b, v[i].a); end for;
      when time > 1 then remove v[4]; end when;
      when terminal() then assert(abs(drain.h - (1 - 5*exp(-2))) < 1e-5, "the third lag"); end when;
    end Cascade;

    model Tributaries "Each member flows into the one that a parameter names"
      model Reach
        parameter Integer into = 0;
        parameter Real h = 0;
        Port up, down;
        Feed spring(h = h);
        Duct duct;
      equation
        connect(up, duct.a);
        connect(spring.port, duct.a);
        connect(duct.b, down);
      end Reach;

      Drain sea;
      dynamic Reach r[:];
    equation
      when sample(0.1, 0.2) and time < 1.4 then create r(into = div(size(r, 1) + 1, 2), h = size(r, 1) + 1); end when;
      dynamic if size(r, 1) > 0 then connect(r[1].down, sea.port); end if;
      for i in 2:size(r, 1) loop connect(r[i].down, r[r[i].into].up); end for;
      when terminal() then assert(abs(sea.h - 4) < 1e-5 and abs(r[2].down.h - 11/3) < 1e-5, "the means of the springs"); end when;
    end Tributaries;
  end Cases;
end Piped;
