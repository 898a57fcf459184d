package Mail "Messages that check themselves. A case whose description ends in a full stop cannot have tables only"
  import Crowds.near;

  record Letter
    Integer digit;
    Real stamps[2] = {0, 0};
    String text = "";
  end Letter;

  model Writer
    parameter Integer digit = 1;
    parameter Real at = 1, delay = 0;
    parameter Integer rank = 0;
    output message Letter out annotation(priority = rank);
  equation
    when time >= at then
      send out(Letter(digit, {time, delay}, "from " + String(digit))) after delay;
    end when;
  end Writer;

  model Reader "Writes down the digits as they come, and a zero after each round"
    input message Letter inbox;
    discrete Real digits(start = 0, fixed = true), last(start = -1, fixed = true);
    String text(start = "", fixed = true);
  algorithm
    when received(inbox) then
      for letter in inbox loop
        digits := 10*digits + letter.digit;
      end for;
      digits := 10*digits;
      last := time;
      text := inbox[end].text;
    end when;
  end Reader;

  model Relay
    input message Letter inbox;
    output message Letter out;
  equation
    when received(inbox) then
      for letter in inbox loop
        send out(letter);
      end for;
    end when;
  end Relay;

  package Cases
    model Order "By the time sent, then by declaration, whatever the order of the connections"
      Writer a(digit = 1), b(digit = 2, at = 0.75, delay = 0.25), c(digit = 3, at = 0.5, delay = 0.5), d(digit = 4, at = 0.75, delay = 0.25), e(digit = 5);
      Reader reader;
    equation
      connect(e.out, reader.inbox); connect(reader.inbox, d.out); connect(c.out, reader.inbox); connect(b.out, reader.inbox); connect(a.out, reader.inbox);
      when terminal() then
        near(reader.digits, 3240150);
        assert(reader.text == "from 5", "the text");
      end when;
    end Order;

    model OwnPorts "A model sends to its component, and hears from it and from its members"
      extends Writer(digit = 4);
      extends Reader;
      Relay relay;
      dynamic Writer late[:];
    equation
      connect(relay.inbox, out); connect(relay.out, inbox);
      when initial() then create late(digit = 7, at = 1.5); end when;
      for writer in late loop connect(inbox, writer.out); end for;
      when terminal() then near(digits, 4070); end when;
    end OwnPorts;

    model EveryRound "A port fires in rounds that follow each other"
      Writer writer;
      Relay first, second;
      Reader reader;
      Integer either(start = 0, fixed = true);
    equation
      connect(writer.out, reader.inbox); connect(writer.out, first.inbox); connect(first.out, reader.inbox);
      connect(first.out, second.inbox); connect(second.out, reader.inbox);
      when received(first.inbox) or received(second.inbox) then
        either = pre(either) + 1;
      end when;
      when terminal() then
        near(reader.digits, 101010); near(either, 2);
      end when;
    end EveryRound;

    model WaysHaveADirection "Sharing a receiver does not share the others"
      Writer a(digit = 1), b(digit = 2);
      Reader both, one;
    equation
      connect(a.out, both.inbox); connect(b.out, both.inbox); connect(b.out, one.inbox);
      when terminal() then
        near(both.digits, 120); near(one.digits, 20);
      end when;
    end WaysHaveADirection;

    model Hierarchy
      model Office
        input message Letter inbox;
        output message Letter out;
        Relay clerks[2];
      equation
        for clerk in clerks loop
          connect(inbox, clerk.inbox); connect(clerk.out, out);
        end for;
      end Office;

      Writer writer(digit = 7, delay = 0.5);
      Office office;
      Reader reader;
    equation
      connect(writer.out, office.inbox); connect(office.out, reader.inbox);
      when terminal() then
        near(reader.digits, 770); near(reader.last, 1.5);
      end when;
    end Hierarchy;

    model Priorities "Each waits until those before have had all their effects"
      Writer late(digit = 1, rank = 2), early(digit = 2, rank = 1), plain(digit = 3);
      Relay slow;
      Reader reader;
    equation
      connect(late.out, reader.inbox); connect(early.out, slow.inbox); connect(slow.out, reader.inbox); connect(plain.out, reader.inbox);
      when terminal() then
        near(reader.digits, 302010);
      end when;
    end Priorities;

    model Numbers "Ports of a plain type, in arrays, with a choice among them"
      model Splitter
        output message Real out[3];
        Integer turn(start = 0, fixed = true);
      equation
        when sample(0, 0.25) then
          turn = mod(pre(turn), 3) + 1;
          send out[turn](time); send out[turn](1);
        end when;
      end Splitter;

      model Adder
        input message Real u[3];
        discrete Real total[3](each start = 0, each fixed = true), greatest(start = 0, fixed = true);
      equation
        for i in 1:size(u, 1) loop
          when received(u[i]) then
            total[i] = pre(total[i]) + sum(u[i]) + 10*size(u[i], 1) + 0*u[i, 1];
          end when;
        end for;
        when received(u[2]) then
          greatest = max(x for x in u[2]);
        end when;
      end Adder;

      Splitter splitter;
      Adder adder;
    equation
      connect(splitter.out, adder.u);
      when terminal() then
        near(adder.total[1], 63 + 2.25); near(adder.total[2], 63 + 3); near(adder.total[3], 63 + 3.75); near(adder.greatest, 1.75);
      end when;
    end Numbers;

    model InsideAConnector
      connector Caller
        output message Integer question;
        input message Integer answer;
      end Caller;

      connector Callee
        input message Integer question;
        output message Integer answer;
      end Callee;

      model Doubler
        Callee line;
      equation
        when received(line.question) then
          send line.answer(2*line.question[1]) after 0.25;
        end when;
      end Doubler;

      model Asker
        Caller line;
        Integer last(start = 0, fixed = true);
      equation
        when {initial(), received(line.answer)} then
          last = if size(line.answer, 1) > 0 then line.answer[1] else 1;
          send line.question(last);
        end when;
      end Asker;

      Doubler doubler;
      Asker asker;
    equation
      connect(asker.line, doubler.line);
      when terminal() then
        near(asker.last, 256);
      end when;
    end InsideAConnector;

    model FromMembers "In order of creation, also after their senders have gone"
      dynamic Writer writers[:];
      Reader reader;
    equation
      when sample(0, 0.2) and time < 0.7 then
        create writers(digit = 9 - integer(5*time + 0.5), delay = 0.5);
      end when;
      when time >= 0.9 then
        remove writers[1];
      end when;
      when time >= 1.25 then
        remove writers;
      end when;
      for writer in writers loop
        connect(writer.out, reader.inbox);
      end for;
      when terminal() then
        near(reader.digits, 8760); near(reader.last, 1.5);
      end when;
    end FromMembers;

    model ToMembers "A member that has gone gets nothing, and neither does one that comes later"
      Writer early(digit = 1, at = 0.5, delay = 1), late(digit = 2, at = 1.75);
      dynamic Reader readers[:];
    equation
      when sample(0, 0.4) and time < 1 then
        create readers();
      end when;
      when time >= 1 then
        remove readers[1];
      end when;
      for reader in readers loop
        connect(early.out, reader.inbox); connect(late.out, reader.inbox);
      end for;
      when terminal() then
        near(readers[1].digits, 1020); near(readers[2].digits, 20);
        assert(readers[1].text == "from 2", "the text");
      end when;
    end ToMembers;

    model ThroughModes "A message on its way outlives the connection"
      Writer writer(at = 0.5, delay = 1), unheard(digit = 2, at = 1.25);
      Reader reader;
    equation
      dynamic if time < 1 then
        connect(writer.out, reader.inbox); connect(unheard.out, reader.inbox);
      end if;
      when terminal() then
        near(reader.digits, 10);
        assert(reader.text == "from 1", "the text");
      end when;
    end ThroughModes;

    model WholeInbox "It is passed to a function as an array."
      function middle
        input Real x[:];
        output Real y = x[div(size(x, 1) + 1, 2)];
      end middle;

      input message Real u;
      discrete Real found(start = 0, fixed = true);
      Integer together(start = 0, fixed = true);
    equation
      when time >= 0.5 then
        send u(3) after 0.5; send u(5) after 0.5; send u(4) after 0.5;
      end when;
      when received(u) then
        found = middle(u);
      end when;
      when received(u) and sample(0, 1) then
        together = pre(together) + 1;
      end when;
      when terminal() then
        near(found, 5); near(together, 1);
      end when;
    end WholeInbox;

    model ArraysInAMessage
      Writer writer(delay = 0.25);
      input message Letter inbox;
      discrete Real stamps[2](each start = 0, each fixed = true);
    equation
      connect(writer.out, relay.inbox);
      when received(relay.inbox) then
        stamps = sum(letter.stamps for letter in relay.inbox);
      end when;
      when terminal() then
        near(stamps[1], 1); near(stamps[2], 0.25);
      end when;
    protected
      Relay relay;
    end ArraysInAMessage;

    model DrivesAnEquation
      Writer writer(digit = 4, at = 0.25, delay = 0.25);
      Reader reader;
      Real x(start = 0, fixed = true);
    equation
      connect(writer.out, reader.inbox);
      der(x) = reader.digits;
      when terminal() then
        near(x, 60);
      end when;
    end DrivesAnEquation;

    model LastWords "What is sent at the end still arrives"
      input message Integer u;
      Integer heard(start = 0, fixed = true);
    equation
      when terminal() then
        send u(3);
      end when;
      when received(u) then
        heard = u[1];
      end when;
      when pre(heard) == 3 then
        terminate("heard");
      end when;
      assert(not terminal() or heard == 3, "it was lost");
    end LastWords;
  end Cases;
end Mail;
