using System.Collections.Concurrent;
using EqSim.Compiler;
using EqSim.Language;

namespace EqSim.Live.Tests;

/// <summary>Members that hold external objects, or parameters from impure functions.</summary>
public class MemberObjectTests
{
    private const string Declarations = """
        class Entry extends ExternalObject;
          function constructor input String book; input Real value; output Entry entry;
            external "C#" entry = EqSim.Live.Tests.Ledger.Open(book, value); end constructor;
          function destructor input Entry entry; external "C#" EqSim.Live.Tests.Ledger.Close(entry); end destructor;
        end Entry;
        pure function valueOf input Entry entry; output Real value;
          external "C#" value = EqSim.Live.Tests.Ledger.Read(entry); end valueOf;
        impure function draw input String book; output Real value;
          external "C#" value = EqSim.Live.Tests.Ledger.Draw(book); end draw;
        model Holder
          parameter Real speed = 1;
          Entry entry = Entry(book, speed);
          Real x(start = 0, fixed = true);
        equation der(x) = valueOf(entry); end Holder;
        """;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnObjectLivesAsLongAsItsMember(bool unrolls) =>
        Assert.Equal(
            "+1 +2 -1 +3 -3 -2",
            Run(
                """
                dynamic Holder h[:]; dynamic Crowds.Walker guest if time > 0.6 and time < 1.2;
                equation
                  when sample(0, 0.5) and time < 1.2 then create h(speed = 1 + 2*time); end when;
                  when time >= 0.75 then remove h[1]; end when;
                  when time >= 1.5 then remove h[2]; end when;
                  when terminal() then Crowds.near(sum(h.x), 3); end when;
                """,
                unrolls
            )
        );

    [Fact]
    public void MembersThatAreAlikeHaveAnObjectEach() =>
        Assert.Equal(
            "+1 +1 +1 -1 -1 -1",
            Run(
                """
                dynamic Holder h[:];
                equation
                  when initial() then for i in 1:3 loop create h(); end for; end when;
                  when time >= 1 then remove h[2]; end when;
                  when terminal() then Crowds.near(sum(h.x), 4); end when;
                """
            )
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnObjectThatIsLentOutlivesTheBorrower(bool unrolls) =>
        Assert.Equal(
            "+7 -7",
            Run(
                """
                model Borrower Entry entry = common; Real x(start = 0, fixed = true);
                  outer Entry common; equation der(x) = valueOf(entry); end Borrower;
                inner Entry common = Entry(book, 7); dynamic Borrower b[:];
                equation
                  when sample(0, 1) and time < 1.5 then create b(); end when;
                  when time >= 0.5 then remove b[1]; end when;
                  when terminal() then Crowds.near(sum(b.x), 7); end when;
                """,
                unrolls
            )
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnImpureParameterIsDrawnOnceForEachMember(bool unrolls) =>
        Assert.Equal(
            "? ? ?",
            Run(
                """
                model Lucky parameter Real lot = draw(book); final parameter Real twice = 2*lot; end Lucky;
                dynamic Lucky l[:]; dynamic Crowds.Walker guest if time > 0.6 and time < 1.2;
                equation
                  when sample(0, 0.5) and time < 1.2 then create l(); end when;
                  when terminal() then Crowds.near(sum(i*l[i].twice for i in 1:size(l, 1)), 28); end when;
                """,
                unrolls
            )
        );

    // The second member cannot be a row. The object that it had as one is given up.
    [Fact]
    public void ObjectsAreCarriedIntoMembersWithEquationsOfTheirOwn() =>
        Assert.Equal(
            "+1 +2 -2 +2 -2 -1",
            Run(
                """
                model Lag extends Holder; parameter Real T = 1; Real y(start = 0); equation T*der(y) = x - y; end Lag;
                dynamic Lag h[:];
                equation
                  when sample(0, 1) and time < 1.5 then create h(speed = 1 + time, T = 1 - time); end when;
                  when terminal() then Crowds.near(sum(h.x), 4); end when;
                """,
                endsUnrolled: true
            )
        );

    [Fact]
    public void TheStoreOfObjectsDoesNotGrowWithThoseThatAreGone()
    {
        var store = new Execution.ObjectStore();
        double first = store.Add("first");
        store.Remove(first);
        double second = store.Add("second");
        store.Remove(first);
        Assert.Equal((null, "second", 1), (store.Find(first), store.Find(second), store.Capacity));
    }

    [Theory]
    [InlineData("Holder h[2]; dynamic Holder none[:];", "h[2].speed", "+1 +1 -1 +3 -3 -1")]
    [InlineData("parameter Real k = 1; Holder h[2](speed = {1, k}); dynamic Holder none[:];", "k", "+1 +1 -1 +3 -3 -1")]
    [InlineData(
        "parameter Real k = 1; dynamic Holder h[:](each speed = k); equation when initial() then create h(); end when;",
        "k",
        "+1 -1 +3 -3"
    )]
    public void AnObjectIsMadeAgainWhenItsParameterIsSet(string body, string parameter, string entries)
    {
        string book = Guid.NewGuid().ToString();
        var formulator = Models.Formulator($"constant String book = \"{book}\";\n{Declarations}\n{body}");
        using (var simulation = new Simulation(Configurations.ProgramOf(formulator), Models.Until(2)))
        {
            simulation.AdvanceTo(1);
            simulation[parameter] = 3;
            simulation.Run();
        }

        Assert.Equal(entries, string.Join(' ', Ledger.Of(book)));
    }

    private static string Run(string body, bool unrolls = false, bool endsUnrolled = false)
    {
        string book = Guid.NewGuid().ToString();
        var formulator = new Formulator(
            Models.Library($"constant String book = \"{book}\";\n{Declarations}\n{body}"),
            "M",
            new FlattenOptions { UnrollsAll = unrolls }
        );
        using (var simulation = new Simulation(Configurations.ProgramOf(formulator), Models.Until(2)))
        {
            simulation.Run();
        }

        Assert.True(unrolls || endsUnrolled == formulator.Unrolled.Count > 0, string.Join("; ", formulator.Unrolled));
        return string.Join(' ', Ledger.Of(book));
    }
}

/// <summary>External code that notes what is done with it, in a book for each test.</summary>
public static class Ledger
{
    private static readonly ConcurrentDictionary<string, List<string>> Books = new();

    public static List<string> Of(string book) => Books.GetOrAdd(book, _ => []);

    public static object Open(string book, double value)
    {
        Of(book).Add(FormattableString.Invariant($"+{value}"));
        return new Entry(book, value);
    }

    public static void Close(object entry) =>
        Of(((Entry)entry).Book).Add(FormattableString.Invariant($"-{Read(entry)}"));

    public static double Read(object entry) => ((Entry)entry).Value;

    public static double Draw(string book)
    {
        Of(book).Add("?");
        return Of(book).Count;
    }

    private sealed record Entry(string Book, double Value);
}
