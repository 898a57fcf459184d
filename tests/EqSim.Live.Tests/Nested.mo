package Nested "Members with inboxes and populations, which check themselves. One whose description ends in a full stop is unrolled"
  function check = Crowds.near;

  model Hop "Passes on one more than it gets, a while later"
    parameter Integer next = 1;
    input message Integer inbox;
    output message Integer out;
    Integer last(start = 0, fixed = true), count(start = 0, fixed = true);
  equation
    when received(inbox) then
      last = max(inbox);
      count = pre(count) + size(inbox, 1);
      for n in inbox loop
        send out(n + 1) after 0.125;
      end for;
    end when;
  end Hop;

  model Fruit
    parameter Real rate = 1, first = 0;
    Real mass(start = first, fixed = true);
  equation
    der(mass) = rate;
  end Fruit;

  model Tree "Bears a fruit every half second, which grows at the tree's own rate and falls at mass 1"
    parameter Real vigour;
    dynamic Fruit fruits[:](each rate = vigour);
    Real load = sum(fruits.mass), carried(start = 0, fixed = true);
    Integer count = size(fruits, 1);
  equation
    der(carried) = load;
    when sample(0, 0.5) then create fruits(); end when;
    for fruit in fruits loop
      when fruit.mass > 1 then remove fruit; end when;
    end for;
  end Tree;

  package Cases
    model Ring "A token goes round while members come and go; those on their way to one that has gone are lost"
      dynamic Hop h[:];
      dynamic Crowds.Walker visitor if time > 0.7;
    equation
      when initial() then for i in 1:4 loop create h(); end for; end when;
      when time >= 0.0625 then send h[2].inbox(1); end when;
      when time >= 1 then create h(); remove h[1]; end when;
      when time >= 1.3 then send h[size(h, 1)].inbox(100) after 0.25; end when;
      when time >= 1.5 then remove h[4]; end when;
      for i in 1:size(h, 1) loop
        connect(h[i].out, h[mod(i, size(h, 1)) + 1].inbox);
      end for;
      when terminal() then
        check(size(h, 1), 3); check(h[1].count, 5); check(h[1].last, 16); check(h[2].last, 14); check(sum(h.count), 13);
      end when;
    end Ring;

    model Line "From the model to the first, from each to the next, and from the last back to the model"
      dynamic Hop h[:];
      Integer total(start = 0, fixed = true);
      Hop head, tail;
    equation
      when sample(0, 0.25) and time < 1.1 then create h(); end when;
      when sample(0.03125, 0.5) then send head.inbox(0); end when;
      dynamic if size(h, 1) > 0 then
        connect(head.out, h[1].inbox);
        connect(h[size(h, 1)].out, tail.inbox);
      end if;
      for i in 1:size(h, 1) - 1 loop
        connect(h[i].out, h[i + 1].inbox);
      end for;
      when change(tail.count) then total = pre(total) + tail.last; end when;
      when terminal() then check(tail.count, 3); check(total, 2 + 6 + 6); end when;
    end Line;

    model Chosen "Each reports to the member that its create has named, and all report to a reader in their order"
      model Reporter
        extends Mail.Writer;
        extends Mail.Reader;
        parameter Integer boss;
      end Reporter;

      dynamic Reporter r[:];
      Mail.Reader all;
    equation
      when initial() then
        create r(digit = 1, boss = 1); create r(digit = 2, boss = 1); create r(digit = 3, boss = 2); create r(digit = 4, boss = 1, at = 0.5);
      end when;
      for one in r loop
        connect(one.out, r[one.boss].inbox);
        connect(one.out, all.inbox);
      end for;
      when terminal() then
        check(r[1].digits, 40120); check(r[2].digits, 30); check(r[3].digits, 0); check(all.digits, 401230);
        assert(r[1].text == "from 2", "the last of the round");
      end when;
    end Chosen;

    model Shops "Each has a server and a sink of the library. A job takes as long as its shop says, and one waits for another"
      model Shop
        parameter Real service;
        input message EqSim.Events.Job arrive;
        EqSim.Events.Server server(service = EqSim.Events.Random.always(service), discipline = EqSim.Events.Discipline.priority);
        EqSim.Events.Sink sink;
      equation
        connect(arrive, server.arrive);
        connect(server.leave, sink.arrive);
      end Shop;

      EqSim.Events.Generator door(interval = EqSim.Events.Random.always(0.125), first = 0.0625);
      dynamic Shop s[:];
    equation
      when sample(0, 0.5) and time < 1.2 then create s(service = 0.25 + time/8); end when;
      when time >= 1.25 then remove s[1]; end when;
      for shop in s loop
        connect(door.leave, shop.arrive);
      end for;
      when terminal() then
        check(s[1].sink.count, 4); check(s[1].server.length, 12 - 5); check(s[1].sink.sojourn.mean, 0.3125 + 1.5*0.1875);
        check(s[2].sink.count, 2); check(s[2].server.length, 8 - 3);
      end when;
    end Shops;

    model Orchard "A tree goes with its fruits, and the others keep theirs through a change of configuration"
      dynamic Tree t[:];
      dynamic Crowds.Walker visitor if time > 1.3;
      Real load = sum(sum(fruit.mass for fruit in tree.fruits) for tree in t);
    equation
      when sample(0.1, 0.3) and time < 0.8 then create t(vigour = 2*time); end when;
      when time >= 1.2 then remove t[1]; end when;
      when terminal() then
        check(t[1].count, 3); check(t[1].load, 0.8*(1 + 0.5)); check(t[1].carried, 0.4*(1.25^2 + 1 + 0.25));
        check(size(t[2].fruits, 1), 2); check(t[2].fruits[1].mass, 0.7); check(load, 1.2 + 0.7);
      end when;
    end Orchard;

    model Leaks "Flows from a member's own members into its node"
      model Leak
        extends Parts.Inductor(L = 1, i(start = 0, fixed = true));
      end Leak;

      model Tank
        parameter Real opens;
        Parts.Capacitor c(C = 1, v(start = 1, fixed = true));
        Parts.Ground ground;
        dynamic Leak leaks[:];
      equation
        connect(c.n, ground.p);
        for leak in leaks loop
          connect(leak.p, c.p);
          connect(leak.n, ground.p);
        end for;
        when time >= opens then create leaks(); create leaks(); create leaks(); create leaks(); end when;
      end Tank;

      dynamic Tank t[:];
    equation
      when initial() then create t(opens = 1); create t(opens = 0.5); create t(opens = 3); end when;
      when terminal() then check(t[1].c.v, cos(2)); check(t[2].c.v, cos(3)); check(t[3].c.v, 1); end when;
    end Leaks;

    model Divider "A loop through a member's own members"
      model Node
        parameter Integer loads;
        Parts.Resistor r(R = 1);
        Parts.Ground ground;
        dynamic Parts.Resistor drains[:];
        Parts.Pin supply;
      equation
        connect(supply, r.p);
        for drain in drains loop
          connect(drain.p, r.n);
          connect(drain.n, ground.p);
        end for;
        when sample(0.25, 0.25) and size(drains, 1) < loads then create drains(R = 1); end when;
      end Node;

      Parts.Capacitor c(C = 1e12, v(start = 12, fixed = true));
      Parts.Ground ground;
      dynamic Node n[:];
    equation
      connect(c.n, ground.p);
      for node in n loop
        connect(node.supply, c.p);
      end for;
      when initial() then create n(loads = 1); create n(loads = 3); create n(loads = 0); end when;
      when terminal() then check(n[1].r.n.v, 6); check(n[2].r.n.v, 3); check(n[3].r.n.v, 12); end when;
    end Divider;

    model SharedCharge "Capacitors of a member's own are tied to it."
      model Bank
        Parts.Capacitor c(C = 1, v(start = 6, fixed = true));
        Parts.Ground ground;
        dynamic Parts.Capacitor more[:];
      equation
        connect(c.n, ground.p);
        for one in more loop
          connect(one.p, c.p);
          connect(one.n, ground.p);
        end for;
        when sample(0.75, 1) then create more(C = 1, v(start = 0, fixed = true)); end when;
      end Bank;

      dynamic Bank b[:];
    equation
      when sample(0, 1) and time < 1.5 then create b(); end when;
      when terminal() then check(b[1].c.v, 2); check(b[2].c.v, 3); end when;
    end SharedCharge;

    model ThreeDeep "An order goes down to every worker, and each says goodbye when its team goes"
      model Worker
        parameter Integer digit;
        input message Integer order;
        output message Mail.Letter out;
      equation
        when received(order) then send out(Mail.Letter(digit + order[1])); end when;
        when terminal() then send out(Mail.Letter(digit)); end when;
      end Worker;

      model Team
        parameter Integer first;
        input message Integer order;
        output message Mail.Letter out;
        dynamic Worker w[:];
      equation
        when initial() then create w(digit = first); end when;
        when sample(0.5, 9) then create w(digit = first + 1); end when;
        for worker in w loop
          connect(order, worker.order);
          connect(worker.out, out);
        end for;
      end Team;

      model Boss
        output message Integer order;
      equation
        when time >= 1 then send order(1); end when;
      end Boss;

      Boss boss;
      dynamic Team t[:];
      Mail.Reader reader;
    equation
      when initial() then create t(first = 1); create t(first = 3); end when;
      when time >= 1.5 then remove t[1]; end when;
      for team in t loop
        connect(boss.order, team.order);
        connect(team.out, reader.inbox);
      end for;
      when time >= 1.75 then check(reader.digits, 23450120); end when;
    end ThreeDeep;

    model OwnLoops "A member's loops over its own: a fold that moves, its sample, its delay, and emptying"
      model Basket
        parameter Real rate;
        dynamic Fruit f[:];
        Real weighted, own = delay(time, 0.5), late = sum(delay(time, 0.5)*fruit.rate for fruit in f);
      equation
        when initial() then create f(rate = rate); create f(rate = 2*rate); end when;
        when time >= rate then remove f; create f(rate = 5, first = size(f, 1)); end when;
        for fruit in f loop
          when sample(0.75, 9) then reinit(fruit.mass, 0); end when;
        end for;
      algorithm
        weighted := 0;
        for fruit in f loop
          weighted := 10*weighted + fruit.mass;
        end for;
      end Basket;

      dynamic Basket b[:];
    equation
      when initial() then create b(rate = 3); create b(rate = 1); end when;
      when terminal() then
        check(b[1].weighted, 1.25*36); check(b[2].weighted, 7); check(b[1].late, 1.5*9); check(b[2].late, 1.5*5);
      end when;
    end OwnLoops;

    model Whispers "Members send to those that come near"
      model Walker
        extends Nearby.Drifter;
        input message Real heard;
        discrete Real total(start = 0, fixed = true);
      equation
        when received(heard) then total = pre(total) + sum(heard); end when;
      end Walker;

      dynamic Walker w[:];
    equation
      when initial() then
        create w(m = 100, v(start = 2));
        for i in 1:5 loop create w(m = i, x(start = i)); end for;
      end when;
      for a in w loop
        for b in near(w.x, a.x, 0.25) loop
          when true then send b.heard(a.m); end when;
        end for;
      end for;
      when terminal() then check(w[1].total, 10); check(w[5].total, 100); check(w[6].total, 0); end when;
    end Whispers;

    model FromFewToMany "Messages on their way and members' own members pass into a roster and out again"
      model Cell
        extends Tree(vigour = 0.25);
        Hop hop;
        Real left;
      end Cell;

      dynamic Cell c[:];
    equation
      when sample(0, 0.25) and time < 0.9 then create c(); end when;
      when time >= 0.3 then send c[2].hop.inbox(7) after 0.5; send c[2].hop.inbox(9) after 1.5; end when;
      when time >= 1.25 then remove c[1]; remove c[3]; end when;
      dynamic if size(c, 1) > 0 then
        c[1].left = 0;
      end if;
      for i in 2:size(c, 1) loop
        c[i].left = c[i - 1].load;
      end for;
      when terminal() then check(c[1].hop.last, 9); check(c[2].left, 0.25*(1.5 + 1 + 0.5)); end when;
    end FromFewToMany;
  end Cases;
end Nested;
