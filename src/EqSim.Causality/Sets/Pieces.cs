using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>A variable of the split model that stands for some of one of the flattener's.</summary>
/// <param name="Member">Null for a scalar.</param>
/// <param name="Element">Set if the member is spelt out.</param>
internal sealed record Piece(int Variable, FamilyMember? Member, int[]? Element);

/// <summary>
/// Numbers the variables of the split model: the scalars and the pieces of arrays in their declared order, which breaks
/// ties as it does without sets; then the arrays themselves; then what is added on the way.
/// </summary>
internal sealed class Pieces
{
    private readonly FlatModel model;
    private readonly SetFamilies families;

    // By the flattener's number: that of a scalar, or of what is left of an array.
    private readonly int[] numbers;
    private readonly Dictionary<FamilyMember, int[]> numbersOfMembers = [];

    public Pieces(FlatModel model, SetFamilies families)
    {
        this.model = model;
        this.families = families;
        numbers = [.. Enumerable.Repeat(-1, model.Variables.Count)];
        int[] stored =
        [
            .. Enumerable.Range(0, numbers.Length).Where(index => model.Variables[index].Form == VariableForm.Stored),
        ];
        All = [.. stored.SelectMany(PiecesOf).OrderBy(DeclaredPlace)];
        Variables = All.ConvertAll(piece => model.Variables[piece.Variable]);
        for (int number = 0; number < All.Count; number++)
        {
            Note(All[number], number);
        }

        foreach (int array in stored.Where(index => model.Variables[index].Domain.HasAxes))
        {
            numbers[array] = Add(Replaced(model.Variables[array]));
        }

        foreach (SetFamily family in families.All.Where(family => !family.IsScalar))
        {
            family.Domain = NewDomain(Domain.Point, family.Box);
        }
    }

    /// <summary>By their new numbers.</summary>
    public List<Piece> All { get; }

    /// <summary>Those of <see cref="All"/> are as the flattener has left them, until they are translated.</summary>
    public List<FlatVariable> Variables { get; }

    public int Add(FlatVariable variable)
    {
        Variables.Add(variable);
        return Variables.Count - 1;
    }

    /// <summary>With iterators of its own for the axes that it adds.</summary>
    public Domain NewDomain(Domain outer, IndexBox ranges)
    {
        int first = Variables.Count;
        Domain domain = outer.WithAxes(ranges, [.. Enumerable.Range(first, ranges.Rank)]);
        for (int axis = outer.Box.Rank; axis < domain.Box.Rank; axis++)
        {
            Add(
                new FlatVariable(
                    IndexedText.Hole(Subscript.Along(axis)),
                    ScalarType.Integer,
                    Variability.Parameter,
                    default
                )
                {
                    Form = VariableForm.Iterator,
                    Domain = domain,
                    Fixed = true,
                    IsFinal = true,
                    IsGenerated = true,
                }
            );
        }

        return domain;
    }

    /// <summary>The new number of a scalar, or of what is left of an array.</summary>
    public int NumberOf(int variable) => numbers[variable];

    /// <summary>
    /// That of a scalar, or of an array that is one piece. A negative one, which stands for none, stays.
    /// </summary>
    public int NumberOfWhole(int variable) =>
        variable < 0 ? variable
        : model.Variables[variable].Domain.HasAxes ? NumberOf(families.MembersOf(variable).Single())
        : numbers[variable];

    /// <summary>That of a piece that is kept whole.</summary>
    public int NumberOf(FamilyMember member) => numbersOfMembers[member][0];

    /// <summary>That of one element of a piece that is spelt out.</summary>
    public int NumberOf(FamilyMember member, int[] element) => numbersOfMembers[member][member.Box.PositionOf(element)];

    private static FlatVariable Replaced(FlatVariable array) =>
        array.WithoutExpressions() with
        {
            Form = VariableForm.Replaced,
            Fixed = true,
        };

    private IEnumerable<Piece> PiecesOf(int variable) =>
        !model.Variables[variable].Domain.HasAxes
            ? [new Piece(variable, null, null)]
            : families
                .MembersOf(variable)
                .SelectMany(member =>
                    member.Family.IsScalar
                        ? member.Box.Points().Select(element => new Piece(variable, member, element))
                        : [new Piece(variable, member, null)]
                );

    private long DeclaredPlace(Piece piece) =>
        model.Variables[piece.Variable].Order?.Of(piece.Element ?? piece.Member?.Box.First ?? []) ?? long.MaxValue;

    private void Note(Piece piece, int number)
    {
        if (piece.Member is not { } member)
        {
            numbers[piece.Variable] = number;
            return;
        }

        if (!numbersOfMembers.TryGetValue(member, out int[]? own))
        {
            own = new int[piece.Element is null ? 1 : member.Box.Count];
            numbersOfMembers[member] = own;
        }

        own[piece.Element is null ? 0 : member.Box.PositionOf(piece.Element)] = number;
    }
}
