using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Makes the leaves through which a domain reads the elements of arrays: a piece of its own, or a view.
/// </summary>
internal sealed class Views(FlatModel model, SetFamilies families, Pieces pieces)
{
    private readonly ExprPool pool = model.Pool;
    private readonly Dictionary<(Domain, Op?, string), Expr> known = [];

    /// <summary>Those that determine the views which are no parameters.</summary>
    public List<FlatEquation> Equations { get; } = [];

    /// <summary>For each view of an array by its number, what it reads.</summary>
    public Dictionary<int, List<ElementRead>> Reads { get; } = [];

    /// <param name="reads">They divide the domain's box, and are all of one array.</param>
    /// <param name="applied">der or pre, to be taken of the elements themselves; or null.</param>
    public Expr Of(Domain domain, List<ElementRead> reads, Op? applied)
    {
        if (reads is [var only] && Direct(domain, only) is { } leaf)
        {
            return Applied(applied, leaf);
        }

        string signature = string.Concat(reads.Select(read => $"{read.Box}{read.Variable}{read.Map}"));
        if (!known.TryGetValue((domain, applied, signature), out Expr? view))
        {
            view = NewView(domain, reads, applied);
            known[(domain, applied, signature)] = view;
            Reads[view.Index] = reads;
        }

        return view;
    }

    /// <summary>One element, for a scalar expression.</summary>
    public Expr At(int array, int[] element, Op? applied) =>
        families.MembersOf(array).First(member => member.Box.Contains(element)) is { Family.IsScalar: true } member
            ? Applied(applied, pool.Variable(pieces.NumberOf(member, element)))
            : Of(Domain.Point, [new ElementRead(IndexBox.Scalar, array, IndexMap.Constant(element))], applied);

    /// <summary>Scalar expressions, each for a part of a domain.</summary>
    public Expr OfValues(Domain domain, List<(IndexBox Box, Expr Value)> values)
    {
        if (values.TrueForAll(part => part.Value == values[0].Value))
        {
            return values[0].Value;
        }

        var gather = new Gather(
            domain,
            values.ConvertAll(part => new GatherPart(part.Box, Domain.Point, IndexMap.ToScalar))
        );
        Expr value = gather.Apply(values.ConvertAll(part => part.Value));
        var varies = new ExprProperty(Contents.Variable, node =>
            node.Op == Op.Variable && pieces.Variables[node.Index].Variability > Variability.Parameter
        );
        bool isParameter = !value.Has(Contents.Time | Contents.Der | Contents.HybridOperator) && !varies.HoldsIn(value);
        Variability variability = isParameter ? Variability.Parameter : Variability.Continuous;
        return Add(new FlatVariable("{…}", ScalarType.Real, variability, default), domain, value);
    }

    private Expr Applied(Op? applied, Expr leaf) => applied is { } op ? pool.Apply(op, leaf) : leaf;

    private Expr? Direct(Domain domain, ElementRead read)
    {
        IndexBox elements = read.Map.Image(read.Box);
        FamilyMember? member = families
            .MembersOf(read.Variable)
            .FirstOrDefault(member => member.Box.Contains(elements));
        if (member is { Family.IsScalar: true })
        {
            return elements.Count == 1 ? pool.Variable(pieces.NumberOf(member, elements.First)) : null;
        }

        bool isAtHand =
            member is not null
            && member.Family.Domain.Encloses(domain)
            && member.ToDomain.Of(read.Map).Equals(IndexMap.Identity(member.Family.Box.Rank));
        return isAtHand ? pool.Variable(pieces.NumberOf(member!)) : null;
    }

    private Expr NewView(Domain domain, List<ElementRead> reads, Op? applied)
    {
        List<(GatherPart Part, int Source)> parts = [.. reads.SelectMany(PartsOf)];
        var gather = new Gather(domain, parts.ConvertAll(found => found.Part));
        FlatVariable array = model.Variables[reads[0].Variable];
        if (array.Roster > 0)
        {
            throw new InvalidOperationException("A column is read from outside its roster's domain.");
        }

        string name = IndexedText.Of(array.Name, reads.OrderByDescending(read => read.Box.Count).First().Map);
        Variability variability =
            applied == Op.Pre && array.Variability == Variability.Continuous ? Variability.Discrete : array.Variability;
        return Add(
            new FlatVariable(
                applied is null ? name : $"{(applied == Op.Pre ? "pre" : "der")}({name})",
                array.Type,
                variability,
                array.Span
            ),
            domain,
            gather.Apply(parts.ConvertAll(found => Applied(applied, pool.Variable(found.Source))))
        );
    }

    private IEnumerable<(GatherPart Part, int Source)> PartsOf(ElementRead read)
    {
        foreach (FamilyMember member in families.MembersOf(read.Variable))
        {
            if (read.Map.Preimage(read.Box, member.Box) is not { } points)
            {
                continue;
            }

            if (!member.Family.IsScalar)
            {
                yield return (
                    new GatherPart(points, member.Family.Domain, member.ToDomain.Of(read.Map)),
                    pieces.NumberOf(member)
                );
                continue;
            }

            foreach (int[] element in read.Map.Image(points).Points())
            {
                if (read.Map.Preimage(points, IndexBox.At(element)) is { } readers)
                {
                    yield return (
                        new GatherPart(readers, Domain.Point, IndexMap.ToScalar),
                        pieces.NumberOf(member, element)
                    );
                }
            }
        }
    }

    private Expr Add(FlatVariable described, Domain domain, Expr value)
    {
        bool isParameter = described.Variability <= Variability.Parameter;
        Expr view = pool.Variable(
            pieces.Add(
                described with
                {
                    Form = VariableForm.View,
                    Domain = domain,
                    Binding = isParameter ? value : null,
                    Fixed = isParameter,
                    IsFinal = true,
                    IsGenerated = true,
                }
            )
        );
        if (!isParameter)
        {
            Equations.Add(
                new FlatEquation(view, value, new Origin(described.Span, "") { Domain = domain }, EquationKind.View)
            );
        }

        return view;
    }
}
