using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>
/// The connection sets that hold elements of arrays which are kept whole. Scalars are joined among themselves first,
/// and each set of them is one member here. Members are numbered by <see cref="Face.Key"/>.
/// </summary>
internal sealed class ArrayConnections(VariableTable variables, Indexer indexer, DisjointSets scalarSets)
{
    // An array that is cut more often than this is no longer a set with some special cases.
    private const int MostStretches = 200;

    private readonly ElementUnion union = new(allowsHubs: true);
    private readonly Dictionary<int, List<(IndexBox Elements, Origin Origin)>> joined = [];

    public List<UnionClasses> Classes =>
        field ??= joined.Count == 0 ? [] : union.Classes(joined.Keys.Select(key => (key, DomainOf(key).Box)), cuts: []);

    private ILookup<int, (UnionClasses Sets, UnionMember Member)> ByMember =>
        field ??= Classes
            .SelectMany(sets => sets.Members.Select(member => (Sets: sets, Member: member)))
            .ToLookup(entry => entry.Member.Array);

    /// <summary>The arrays of which any element is in one of these sets.</summary>
    public IEnumerable<Face> Faces => joined.Keys.Select(Face.Of).Where(IsInArray);

    public bool IsInArray(Face face) => variables.DomainOf(face.Variable).HasAxes;

    /// <summary>Whether any element of an array, or a scalar, is in one of these sets.</summary>
    public bool Holds(Face face) => joined.Count > 0 && joined.ContainsKey(KeyOf(face));

    public Domain DomainOf(int key) => variables.DomainOf(Face.Of(key).Variable);

    /// <summary>Joins two variables for each point of a domain.</summary>
    /// <returns>The parts of it in which they were not joined already.</returns>
    public List<IndexBox> Join(Face left, Face right, Origin origin)
    {
        IReadOnlyList<Expr> leftSubscripts = indexer.SubscriptsOf(left.Variable);
        var parts = SetDomains.Resolve(origin.Domain, [.. leftSubscripts, .. indexer.SubscriptsOf(right.Variable)])
            ?? throw Irregular(left, right);
        List<IndexBox> added = [];
        foreach (var (box, map) in parts)
        {
            var first = new ElementsOf(KeyOf(left), new IndexMap([.. map.Subscripts.Take(leftSubscripts.Count)]));
            var second = new ElementsOf(KeyOf(right), new IndexMap([.. map.Subscripts.Skip(leftSubscripts.Count)]));
            if (!TryNote(first, box, origin) || !TryNote(second, box, origin) || !TryJoin(box, first, second, added))
            {
                throw Irregular(left, right);
            }
        }

        return IndexBox.Coalesce(added);
    }

    /// <summary>
    /// Where the sets were first connected, for an equation in the domain of their roots; null if nowhere.
    /// </summary>
    public Origin? OriginOf(UnionClasses sets) => OriginOf(sets.Members[0].Array, sets.Box);

    /// <summary>The same for some elements of one array.</summary>
    public Origin? OriginOf(int key, IndexBox elements)
    {
        Domain domain = DomainOf(key);
        foreach (var (_, origin) in joined[key].Where(entry => entry.Elements.Intersect(elements) is not null))
        {
            // The component that connects them encloses the array, unless that is an outer one.
            int holes = IndexedText.HasHoles(origin.Component) ? IndexedText.Parse(origin.Component).Holes.Length : 0;
            bool encloses = origin.Domain.Iterators.Take(holes).SequenceEqual(domain.Iterators.Take(holes));
            string component = encloses ? origin.Component : SetPolicy.AtFirstElement(origin.Component);
            return OriginIn(domain, elements, new Origin(origin.Span, component));
        }

        return null;
    }

    /// <summary>For an equation in a part of a domain. One at a single point is a plain equation.</summary>
    public static Origin OriginIn(Domain domain, IndexBox part, Origin origin) =>
        part.Count == 1
            ? new Origin(origin.Span, IndexedText.At(origin.Component, part.First))
            : origin with
            {
                Domain = domain.Within(part),
            };

    /// <summary>An expression of a domain, for an equation that has its origin from <see cref="OriginIn"/>.</summary>
    public Expr ValueIn(Domain domain, IndexBox part, Expr value) =>
        indexer.Substitute(
            value,
            domain.Iterators,
            indexer.ToExpressions(IndexMap.Identity(part.Rank).On(part), domain.Iterators)
        );

    /// <summary>The sum of an array's elements in each of some sets, in the domain of their roots.</summary>
    public Expr Sum(UnionClasses sets, UnionMember member)
    {
        Expr[] subscripts = SubscriptsOf(
            member,
            IndexMap.Identity(sets.Box.Rank).On(sets.Box),
            DomainOf(sets.RootArray)
        );
        int[] summed = [.. Enumerable.Range(0, member.Box.Rank).Where(axis => IsSummed(member, axis))];
        Array.ForEach(summed, axis => subscripts[axis] = indexer.NewIterator());
        Expr term = indexer.Element(Face.Of(member.Array).Variable, subscripts);
        return summed.Length == 0
            ? term
            : indexer.Total(
                Op.Add,
                new IndexBox(Array.ConvertAll(summed, axis => member.Box[axis])),
                Array.ConvertAll(summed, axis => subscripts[axis].Index),
                term
            );
    }

    /// <summary>
    /// Divides the elements of a stored variable by the make-up of their sets. Gives for each part the other members,
    /// with subscripts in the variable's domain.
    /// </summary>
    /// <param name="scalarsIn">Gives the members of a set of scalars, by its key.</param>
    public List<(IndexBox Part, List<Face> Others)> PeersOf(Face face, Func<int, IEnumerable<Face>> scalarsIn)
    {
        Domain domain = variables.DomainOf(face.Variable);
        IEnumerable<Face> OtherScalars(int key) => scalarsIn(key).Where(other => other != face);
        if (!Holds(face))
        {
            return [(domain.Box, domain.HasAxes ? [] : [.. OtherScalars(KeyOf(face))])];
        }

        List<(IndexBox Part, List<Face> Others)> peers = [];
        foreach (var (sets, own) in ByMember[KeyOf(face)])
        {
            if (sets.Members.Find(member => member.Box.Count > sets.Box.Count) is { } hub)
            {
                throw new ElementsDifferException(
                    DomainOf(hub.Array).Iterators,
                    "many of its connectors meet in one place"
                );
            }

            IEnumerable<Face> FacesOf(UnionMember member) =>
                member.Box.Rank == 0 ? OtherScalars(member.Array)
                : member == own ? []
                :
                [
                    Face.Of(member.Array) with
                    {
                        Variable = indexer
                            .Element(Face.Of(member.Array).Variable, SubscriptsOf(member, own.ToRoot, domain))
                            .Index,
                    },
                ];
            peers.Add((own.Box, [.. sets.Members.SelectMany(FacesOf)]));
        }

        return peers;
    }

    private static bool IsSummed(UnionMember member, int axis) =>
        member.Box[axis].Count > 1 && member.ToRoot.Subscripts.All(subscript => subscript.Axis != axis);

    /// <summary>
    /// Where many elements are joined to one of their own: the part of the box that names this one twice.
    /// </summary>
    private static IndexBox? AtHub(IndexBox box, ElementsOf first, ElementsOf second)
    {
        var (many, hub) = first.Map.Image(box).Count > second.Map.Image(box).Count ? (first, second) : (second, first);
        bool isHub = first.Array == second.Array && hub.Map.Image(box).Count < many.Map.Image(box).Count;
        return isHub ? many.Map.Preimage(box, hub.Map.Image(box)) : null;
    }

    private int KeyOf(Face face) =>
        IsInArray(face) ? (face with { Variable = variables.ArrayOf(face.Variable) }).Key : scalarSets.Find(face.Key);

    private Expr[] SubscriptsOf(UnionMember member, IndexMap toRoot, Domain domain) =>
        indexer.ToExpressions(member.ToRoot.Inverse(member.Box).Of(toRoot), domain.Iterators);

    private ElementsDifferException Irregular(Face left, Face right) =>
        new(
            [.. variables.DomainOf(left.Variable).Iterators.Union(variables.DomainOf(right.Variable).Iterators)],
            "its connections follow no simple pattern"
        );

    private bool TryNote(ElementsOf elements, IndexBox box, Origin origin)
    {
        IndexBox image = elements.Map.Image(box);
        joined.TryAdd(elements.Array, []);
        joined[elements.Array].Add((image, origin));
        return DomainOf(elements.Array).Box.Contains(image) && union.StretchCount(elements.Array) <= MostStretches;
    }

    private bool TryJoin(IndexBox box, ElementsOf first, ElementsOf second, List<IndexBox> added)
    {
        var pending = new Queue<IndexBox>([box]);
        while (pending.TryDequeue(out IndexBox? part))
        {
            var firstRoots = union.RootsOf(part, first);
            var secondRoots = union.RootsOf(part, second);
            if (firstRoots.Count > 1 || secondRoots.Count > 1)
            {
                (firstRoots.Count > 1 ? firstRoots : secondRoots).ForEach(found => pending.Enqueue(found.Box));
            }
            else if (firstRoots[0].Root != secondRoots[0].Root)
            {
                // Along an axis on which neither root depends, all but the first join say nothing new.
                Subscript[] used = [.. firstRoots[0].Root.Map.Subscripts, .. secondRoots[0].Root.Map.Subscripts];
                IndexRange Needed(IndexRange range, int axis) =>
                    Array.Exists(used, subscript => subscript.Axis == axis) ? range : IndexRange.Single(range.First);
                var needed = new IndexBox([.. part.Ranges.Select(Needed)]);
                if (union.Join(needed, first, second).Count == 0)
                {
                    added.Add(needed);
                }
                else if (AtHub(part, firstRoots[0].Root, secondRoots[0].Root) is { } atHub)
                {
                    part.Except(atHub).ForEach(pending.Enqueue);
                    pending.Enqueue(atHub);
                }
                else
                {
                    return false;
                }
            }
        }

        return true;
    }
}
