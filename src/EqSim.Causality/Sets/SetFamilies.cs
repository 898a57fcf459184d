using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Divides all arrays and sets of a flat model into families, and decides which of those are spelt out.
/// </summary>
internal sealed class SetFamilies
{
    private readonly FlatModel model;
    private readonly ILookup<int, FamilyMember> membersByNode;
    private readonly Dictionary<int, FlatEquation> equationsByNode;

    public SetFamilies(
        FlatModel model,
        ArrayReads reads,
        IndexConditions conditions,
        SetCases cases,
        RosterArrays rosters,
        Decisions decisions
    )
    {
        this.model = model;
        equationsByNode = cases
            .Equations.Where(found => found.Space.Box.Rank > 0)
            .ToDictionary(found => found.Node, found => found.Item);
        SetAlignment? alignment = ScalarLimit.AreSetsMinor(model)
            ? null
            : new SetAlignment(model, reads, cases, rosters);
        List<UnionClasses> classes = alignment?.Classes(
            decisions.InForce<AlignElements>(),
            [
                .. CasesOfAttributes(conditions),
                .. decisions.InForce<CutOutElements>().Select(cut => (cut.Region.Node, cut.Region.Box)),
            ]
        )
            ?? new ElementUnion(allowsHubs: false).Classes(cases.WithArraysOf(model), cuts: []);
        All = classes.ConvertAll(found => new SetFamily(
            found.Members.Find(member => rosters.IsSize(member.Array)) ?? found.Members[0],
            found.Members
        ));
        membersByNode = All.SelectMany(family => family.Members)
            .OrderBy(member => member.Box, FirstPoints)
            .ToLookup(member => member.Node);
        foreach (var (region, reason) in decisions.InForce<MakeScalar>())
        {
            SpellOut(MembersIn(region).Select(member => member.Family), reason);
        }

        if (alignment is null)
        {
            SpellOut(All, "nearly all the rest of the model is scalar");
            return;
        }

        SpellOut(
            alignment.Shattered.SelectMany(MembersOf).Select(member => member.Family),
            "many of its elements are treated one by one"
        );

        // A model that is out of balance will be refused, and no scalars can change that.
        long unknowns = model.Variables.Where(SetIncidence.IsUnknown).Sum(variable => variable.Domain.Box.Count);
        bool isBalanced = unknowns == model.EquationCount || model.Structure is not null;
        foreach (SetFamily family in All.Where(family => isBalanced && !family.IsScalar))
        {
            family.ScalarReason = WhyItResists(family, conditions);
        }
    }

    public List<SetFamily> All { get; }

    /// <summary>Those that are spelt out for a reason, named by their first variables.</summary>
    public IEnumerable<ScalarPart> ScalarParts =>
        All.Where(family => family is { ScalarReason: not null, Box.Count: > 1 })
            .Select(family => new ScalarPart(NameOf(family), family.ScalarReason!));

    private static Comparer<IndexBox> FirstPoints { get; } =
        Comparer<IndexBox>.Create(
            (left, right) => left.Rank != right.Rank ? left.Rank - right.Rank : IndexBox.CompareFirstPoints(left, right)
        );

    public static IEnumerable<Expr> AttributesOf(FlatVariable variable) =>
        new[] { variable.Binding, variable.Start, variable.Nominal, variable.Min, variable.Max }.OfType<Expr>();

    /// <summary>The parts of an array or of a case, in order.</summary>
    public IEnumerable<FamilyMember> MembersOf(int node) => membersByNode[node];

    /// <summary>Those that hold any element of a region.</summary>
    public IEnumerable<FamilyMember> MembersIn(SetRegion region) =>
        MembersOf(region.Node).Where(member => member.Box.Intersect(region.Box) is not null);

    // The first reason stays.
    private static void SpellOut(IEnumerable<SetFamily> families, string reason)
    {
        foreach (SetFamily family in families)
        {
            family.ScalarReason ??= reason;
        }
    }

    private IEnumerable<(int Node, IndexBox Box)> CasesOfAttributes(IndexConditions conditions) =>
        model.Variables.SelectMany(
            (variable, index) =>
                variable is { Form: VariableForm.Stored, Domain.HasAxes: true }
                    ? conditions
                        .CasesOf(AttributesOf(variable), IndexSpace.Of(variable.Domain))
                        .Select(box => (index, box))
                    : []
        );

    private string? WhyItResists(SetFamily family, IndexConditions conditions)
    {
        List<FlatEquation> equations =
        [
            .. family.Members.Select(member => equationsByNode.GetValueOrDefault(member.Node)).OfType<FlatEquation>(),
        ];
        int unknowns = VariablesOf(family).Count(member => SetIncidence.IsUnknown(model.Variables[member.Node]));
        if (unknowns != equations.Count)
        {
            return unknowns > equations.Count
                ? "the equations that determine it are scalar"
                : "its equations determine scalars";
        }

        return equations.Exists(equation =>
            conditions.SteersUnknowns(equation.Left) || conditions.SteersUnknowns(equation.Right)
        )
            ? "a condition on its iterators gives its equations different unknowns"
            : null;
    }

    private IEnumerable<FamilyMember> VariablesOf(SetFamily family) =>
        family.Members.Where(member => member.Node < model.Variables.Count);

    private string NameOf(SetFamily family)
    {
        IEnumerable<string> names = VariablesOf(family)
            .OrderBy(member => model.Variables[member.Node].IsGenerated)
            .ThenBy(member => member.Node)
            .Select(member => IndexedText.Show(model.Variables[member.Node].Name, member.Box));
        IEnumerable<string> texts = family
            .Members.Where(member => equationsByNode.ContainsKey(member.Node))
            .Select(member => StructureErrors.Text(equationsByNode[member.Node].Origin, () => "an equation"));
        return StructureErrors.List(names.Any() ? names : texts.DefaultIfEmpty("a loop"));
    }
}
