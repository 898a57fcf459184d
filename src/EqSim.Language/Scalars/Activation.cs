using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// Where expressions are evaluated, and what the iterators, locals and assigned variables hold there.
/// </summary>
internal sealed class Activation(Instance scope)
{
    private Dictionary<object, SymbolicValue>? values;
    private List<(object Key, SymbolicValue Old)>? journal;

    public Instance Scope { get; } = scope;

    /// <summary>The roster for each of whose rows the present clause holds.</summary>
    public RosterDraft? Roster { get; set; } = scope.Roster;

    /// <summary>Set in a reduction or a loop over the partners of the row at hand, or over what is near.</summary>
    public PairScope? Pair { get; set; }

    /// <summary>Those of its rows that the enclosing loop runs over.</summary>
    public MemberRange Members { get; set; } = MemberRange.All;

    /// <summary>Set while <see cref="OtherMembers.Locate"/> collects the members that a reference names.</summary>
    public List<MemberAt>? Located { get; set; }

    /// <summary>The axes of the enclosing arrays of components, and of the loops that are sets.</summary>
    public Domain Domain { get; set; } = scope.Domain;

    /// <summary>Whether loops and arrays may be kept whole here.</summary>
    public bool AllowsSets { get; set; } = !scope.IsStatic;

    /// <summary>Numbers the loop over that roster; 0 in a member's own clauses.</summary>
    public int Sweep { get; set; }

    /// <summary>The innermost branch of a mode around the present clause.</summary>
    public ModeBranch? Branch { get; set; } = scope.Branch;

    /// <summary>Whether relations and roundings generate events.</summary>
    public bool HasEvents { get; set; }

    /// <summary>The condition under which the present equation or statement is reached; null for always.</summary>
    public Expr? Guard { get; set; }

    /// <summary>
    /// The conditions of the if-expressions around the present expression, and the side of each that it is on.
    /// </summary>
    public List<(Expr Condition, bool Holds)> Choices => field ??= [];

    /// <summary>
    /// Whether a parameter may be evaluated, and so become structural, to settle a subscript or a range.
    /// </summary>
    public bool MayEvaluate { get; set; } = true;

    /// <summary>
    /// Whether naming what does not exist in this configuration is left for the run to report, if it gets there.
    /// </summary>
    public bool MayNameAbsent { get; set; }

    /// <summary>Whether only the sizes of the result are used, which need no connections.</summary>
    public bool IsForSizes { get; init; }

    /// <summary>Those of the enclosing for-clauses, outermost first.</summary>
    public IReadOnlyList<Local> Iterators { get; private set; } = [];

    /// <summary>Whether an algorithm has given values to variables, whose expressions are then keys too.</summary>
    public bool HasAssignments { get; set; }

    /// <summary>Of a function: where it is called.</summary>
    public Activation? Caller { get; init; }

    /// <summary>Of a function: how its locals start. Each is evaluated when it is first read.</summary>
    public IReadOnlyDictionary<Local, Declaration>? Declarations { get; init; }

    /// <summary>Values that no iterator affects, kept so that a loop need not evaluate them again.</summary>
    public Dictionary<TypedExpression, SymbolicValue> Invariants => field ??= new(Identity<TypedExpression>.Comparer);

    /// <summary>None for a key without a value.</summary>
    public SymbolicValue this[object key]
    {
        get => values is not null && values.TryGetValue(key, out SymbolicValue value) ? value : default;
        set
        {
            journal?.Add((key, this[key]));
            Bind(key, value);
        }
    }

    public Origin OriginOf(SourceSpan span) => new(span, Scope.Name) { Domain = Roster?.Rows ?? Domain };

    /// <summary>For what cannot be done in a loop that is a set, nor in only some elements of an array.</summary>
    /// <param name="reason">Completes "it is made scalar because …".</param>
    public void RequireDomain(Domain wanted, string reason)
    {
        if (Domain != wanted)
        {
            int[] added = [.. Domain.Iterators.Except(wanted.Iterators)];
            throw new ElementsDifferException(added.Length > 0 ? added : wanted.Iterators, reason);
        }
    }

    /// <summary>The condition under which the present expression is evaluated.</summary>
    public Expr Reached(ExprPool pool) =>
        Choices.Aggregate(Guard ?? pool.One, (outer, choice) =>
            outer & (choice.Holds ? choice.Condition : !choice.Condition)
        );

    /// <summary>Sets a value that no undoing takes back.</summary>
    public void Bind(object key, SymbolicValue value) => (values ??= [])[key] = value;

    /// <summary>Runs the body of a for-clause for each element of its range.</summary>
    public void Loop(Local iterator, IEnumerable<SymbolicValue> range, Action body, CancellationToken cancellation)
    {
        IReadOnlyList<Local> outer = Iterators;
        Iterators = [.. outer, iterator];
        try
        {
            foreach (SymbolicValue element in range)
            {
                cancellation.ThrowIfCancellationRequested();
                Bind(iterator, element);
                body();
            }
        }
        finally
        {
            Iterators = outer;
        }
    }

    /// <summary>A point to return to.</summary>
    public int Mark() => (journal ??= []).Count;

    /// <summary>The present values of what has been set since a mark.</summary>
    public IEnumerable<SymbolicValue> ChangedSince(int mark) =>
        journal!
            .Skip(mark)
            .Select(entry => entry.Key)
            .Distinct()
            .Select(key => this[key])
            .Where(value => !value.IsNone);

    /// <summary>Takes back the changes since a mark, and returns the values that they had led to.</summary>
    public Dictionary<object, SymbolicValue> Undo(int mark)
    {
        Dictionary<object, SymbolicValue> changed = [];
        for (int i = mark; i < journal!.Count; i++)
        {
            changed[journal[i].Key] = this[journal[i].Key];
        }

        for (int i = journal.Count - 1; i >= mark; i--)
        {
            Bind(journal[i].Key, journal[i].Old);
        }

        journal.RemoveRange(mark, journal.Count - mark);
        return changed;
    }
}
