namespace EqSim.Equations;

/// <summary>An element of a numbered array, for each point of some box.</summary>
public readonly record struct ElementsOf(int Array, IndexMap Map);

/// <summary>Some elements of an array, and the root that each of them has.</summary>
/// <param name="ToRoot">Several elements may have the same root.</param>
public sealed record UnionMember(int Array, IndexBox Box, IndexMap ToRoot);

/// <summary>One class of joined elements for each point of a box, all made up in the same way.</summary>
/// <param name="Members">The roots themselves come first.</param>
public sealed record UnionClasses(int RootArray, IndexBox Box, List<UnionMember> Members);

/// <summary>
/// Union-find on the elements of arrays, at a cost that follows the number of joins and not their sizes. A stretch of
/// an array points to its parents through one map. A scalar is an array with no axes.
/// </summary>
/// <param name="allowsHubs">
/// Whether a class may hold a whole stretch of an array, as when all its elements are joined to one scalar, or each to
/// the next. If not, such a join is refused, and every member pairs off with its roots.
/// </param>
public sealed class ElementUnion(bool allowsHubs)
{
    private readonly Dictionary<int, List<Link>> links = [];

    /// <summary>Into how many stretches an array has been cut, by which the cost of working on it grows.</summary>
    public int StretchCount(int array) => links.GetValueOrDefault(array)?.Count ?? 0;

    /// <summary>
    /// Joins two elements for each point of a box. Where there is a choice, the second's root stays a root.
    /// </summary>
    /// <returns>The parts of the box for which that is refused, because the classes would not be all alike.</returns>
    public List<IndexBox> Join(IndexBox box, ElementsOf first, ElementsOf second)
    {
        // The largest part goes first, and a refusal ends it. Or the join of an end would cut off the next element, and
        // so on.
        List<IndexBox> pending = [box];
        while (pending.Count > 0)
        {
            IndexBox part = pending.Aggregate((largest, other) => other.Count > largest.Count ? other : largest);
            var firstRoots = RootsOf(part, first);
            var secondRoots = RootsOf(part, second);
            if (firstRoots.Count > 1 || secondRoots.Count > 1)
            {
                pending.AddRange((firstRoots.Count > 1 ? firstRoots : secondRoots).Select(found => found.Box));
            }
            else if (!TryJoinRoots(part, firstRoots[0].Root, secondRoots[0].Root))
            {
                break;
            }

            pending.Remove(part);
        }

        return pending;
    }

    /// <summary>Divides a box so that the roots of the given elements follow one map in each part.</summary>
    public List<(IndexBox Box, ElementsOf Root)> RootsOf(IndexBox box, ElementsOf elements)
    {
        if (elements.Map.Rank == 0 && links.GetValueOrDefault(elements.Array) is [var only] own)
        {
            // Scalars can form long chains, so their paths are compressed.
            own[0] = only with { Parent = RootsOf(only.Box, only.Parent)[0].Root };
            return [(box, own[0].Parent)];
        }

        List<(IndexBox Box, ElementsOf Root)> found = [];
        List<IndexBox> rest = [box];
        foreach (Link link in links.GetValueOrDefault(elements.Array) ?? [])
        {
            if (elements.Map.Preimage(box, link.Box) is { } part)
            {
                found.AddRange(RootsOf(part, link.Parent with { Map = link.Parent.Map.Of(elements.Map) }));
                rest = IndexBox.Except(rest, part);
            }
        }

        found.AddRange(rest.Select(part => (part, elements with { Map = elements.Map.On(part) })));
        return found;
    }

    /// <summary>All classes, those of a single element too, in order of their roots.</summary>
    /// <param name="arrays">
    /// Every array that has been joined, with all its elements. An array may come in several parts.
    /// </param>
    /// <param name="cuts">
    /// Elements that are to share no <see cref="UnionClasses"/> with the rest of their array.
    /// </param>
    public List<UnionClasses> Classes(
        IEnumerable<(int Array, IndexBox Box)> arrays,
        IEnumerable<(int Array, IndexBox Box)> cuts
    )
    {
        var membersByRoot = arrays.SelectMany(Members).ToLookup(found => found.Root, found => found.Member);
        var cutsByRoot = cuts.SelectMany(Members).ToLookup(found => found.Root, found => RootsAt(found.Member));
        return
        [
            .. membersByRoot
                .OrderBy(members => members.Key)
                .SelectMany(members => ClassesAt(members.Key, [.. members], cutsByRoot[members.Key])),
        ];
    }

    private static IndexBox RootsAt(UnionMember member) => member.ToRoot.Image(member.Box);

    private static IEnumerable<UnionClasses> ClassesAt(int root, List<UnionMember> members, IEnumerable<IndexBox> cuts)
    {
        bool IsRoot(UnionMember member) =>
            member.Array == root && member.ToRoot.Equals(IndexMap.Identity(member.Box.Rank).On(member.Box));
        List<IndexBox> cells = [.. members.Where(IsRoot).Select(member => member.Box)];
        List<UnionMember> others = members.FindAll(member => !IsRoot(member));
        foreach (IndexBox cut in others.Select(RootsAt).Concat(cuts).Distinct())
        {
            cells =
            [
                .. cells.SelectMany(cell =>
                    cell.Intersect(cut) is { } part ? [part, .. cell.Except(part)] : new[] { cell }
                ),
            ];
        }

        cells.Sort(IndexBox.CompareFirstPoints);
        foreach (IndexBox cell in cells)
        {
            List<UnionMember> inCell = [new(root, cell, IndexMap.Identity(cell.Rank).On(cell))];
            foreach (UnionMember member in others)
            {
                if (member.ToRoot.Preimage(member.Box, cell) is { } part)
                {
                    inCell.Add(new UnionMember(member.Array, part, member.ToRoot.On(part)));
                }
            }

            yield return new UnionClasses(root, cell, inCell);
        }
    }

    private IEnumerable<(int Root, UnionMember Member)> Members((int Array, IndexBox Box) elements) =>
        RootsOf(elements.Box, new ElementsOf(elements.Array, IndexMap.Identity(elements.Box.Rank)))
            .Select(found => (found.Root.Array, new UnionMember(elements.Array, found.Box, found.Root.Map)));

    private bool TryJoinRoots(IndexBox box, ElementsOf first, ElementsOf second)
    {
        if (first == second)
        {
            return true;
        }

        if (first.Array == second.Array && first.Map.Image(box).Intersect(second.Map.Image(box)) is not null)
        {
            return allowsHubs && TryCollapse(box, first, second);
        }

        return TryLink(box, first, second) || TryLink(box, second, first);
    }

    private bool TryLink(IndexBox box, ElementsOf child, ElementsOf parent)
    {
        bool fits = child.Map.IsOneToOne(box) && (allowsHubs ? parent.Map.FillsImage(box) : parent.Map.IsOneToOne(box));
        if (fits)
        {
            Add(child.Array, child.Map.Image(box), parent with { Map = parent.Map.Of(child.Map.Inverse(box)) });
        }

        return fits;
    }

    // Each element is joined to its neighbour along one axis, so every line of them is one class, rooted at its first.
    private bool TryCollapse(IndexBox box, ElementsOf first, ElementsOf second)
    {
        int[] differing = [.. Enumerable.Range(0, first.Map.Rank).Where(axis => first.Map[axis] != second.Map[axis])];
        if (differing is not [int along] || !first.Map.IsOneToOne(box) || !second.Map.IsOneToOne(box))
        {
            return false;
        }

        IndexBox[] images = [first.Map.Image(box), second.Map.Image(box)];
        Array.Sort(images, IndexBox.CompareFirstPoints);
        IndexRange earlier = images[0][along];
        bool areNeighbours =
            Math.Sign(first.Map[along].Factor) == Math.Sign(second.Map[along].Factor)
            && images[1][along] == new IndexRange(earlier.First + earlier.Step, earlier.Count, earlier.Step);
        if (areNeighbours)
        {
            Subscript[] toFirst = [.. IndexMap.Identity(first.Map.Rank).Subscripts];
            toFirst[along] = Subscript.Constant(earlier.First);
            Add(first.Array, images[1], new ElementsOf(first.Array, new IndexMap(toFirst)));
        }

        return areNeighbours;
    }

    private void Add(int array, IndexBox box, ElementsOf parent)
    {
        if (!links.TryGetValue(array, out List<Link>? own))
        {
            own = [];
            links[array] = own;
        }

        own.Add(new Link(box, parent));
    }

    private sealed record Link(IndexBox Box, ElementsOf Parent);
}
