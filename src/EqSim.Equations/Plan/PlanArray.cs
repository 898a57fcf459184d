using System.Globalization;
using System.Text;

namespace EqSim.Equations;

/// <summary>Where one element of a <see cref="PlanArray"/> is found, or the step from one element to another.</summary>
/// <param name="Place">The catalogue lists its variables in the order of their places, which may have gaps.</param>
/// <param name="SettingSlot">-1 if there is none. Likewise the slots of the min and the max.</param>
public readonly record struct ElementAddress(long Place, int Slot, int SettingSlot, int MinSlot, int MaxSlot)
{
    public ElementAddress Plus(ElementAddress step, int times) =>
        new(
            Place + (step.Place * times),
            Slot + (step.Slot * times),
            SettingSlot + (step.SettingSlot * times),
            MinSlot + (step.MinSlot * times),
            MaxSlot + (step.MaxSlot * times)
        );
}

/// <summary>
/// A variable for each point of a box, with addresses at equal steps along each axis. The elements are numbered from
/// zero in the order of their places, and a name is built only for one that is asked for.
/// </summary>
public sealed class PlanArray
{
    private readonly ElementAddress[] steps;

    // Those with more than one point, from the one along which the place changes most.
    private readonly Axis[] axes;
    private readonly int[] startPoint;
    private readonly ElementAddress start;

    /// <param name="name">An <see cref="IndexedText"/> over the box.</param>
    /// <param name="traits">Its slots of min and max are not read.</param>
    /// <param name="first">Of the box's first point.</param>
    /// <param name="steps">For each axis, from one point of the box to the next.</param>
    public PlanArray(
        string name,
        VariableTraits traits,
        bool isNegated,
        IndexBox box,
        ElementAddress first,
        ElementAddress[] steps
    )
    {
        Name = name;
        Traits = WithBounds(traits, first);
        IsNegated = isNegated;
        Box = box;
        First = first;
        this.steps = steps;
        axes =
        [
            .. Enumerable
                .Range(0, box.Rank)
                .Where(axis => box[axis].Count > 1)
                .OrderByDescending(axis => Math.Abs(steps[axis].Place))
                .Select(axis => Axis.Ascending(axis, box[axis], steps[axis])),
        ];
        startPoint = box.First;
        foreach (Axis axis in axes.Where(axis => axis.CoordinateStep < 0))
        {
            startPoint[axis.Number] = box[axis.Number].Last;
        }

        start = AddressAt(startPoint);
    }

    /// <summary>An <see cref="IndexedText"/> over the box.</summary>
    public string Name { get; }

    /// <summary>With the slots of min and max of the box's first point.</summary>
    public VariableTraits Traits { get; }

    public bool IsNegated { get; }

    public IndexBox Box { get; }

    /// <summary>Of the box's first point.</summary>
    public ElementAddress First { get; }

    /// <summary>For each axis of the box.</summary>
    public IReadOnlyList<ElementAddress> Steps => steps;

    public long Count => Box.Count;

    /// <summary>The elements come in lines of this many, within which they are <see cref="LineStep"/> apart.</summary>
    public int LineLength => axes.Length == 0 ? 1 : axes[^1].Count;

    public ElementAddress LineStep => axes.Length == 0 ? default : axes[^1].Step;

    private NameParts Parts => field ??= new NameParts(IndexedText.Parse(Name));

    public PlanVariable this[long element] => At(PointOf(element));

    /// <summary>Takes the steps from the addresses of the box's first point and its neighbours.</summary>
    /// <exception cref="ArgumentException">The last point is not where these steps lead.</exception>
    public static PlanArray Over(
        IndexBox box,
        string name,
        VariableTraits traits,
        bool isNegated,
        Func<int[], ElementAddress> addressAt
    )
    {
        ElementAddress first = addressAt(box.First);
        ElementAddress StepAlong(int axis)
        {
            int[] next = box.First;
            next[axis] = box[axis][Math.Min(1, box[axis].Count - 1)];
            return addressAt(next).Plus(first, times: -1);
        }

        var array = new PlanArray(
            name,
            traits,
            isNegated,
            box,
            first,
            [.. Enumerable.Range(0, box.Rank).Select(StepAlong)]
        );
        int[] last = box.PointAt(box.Count - 1);
        return array.AddressAt(last) == addressAt(last)
            ? array
            : throw new ArgumentException($"The elements of {IndexedText.Show(name, box)} are not at equal steps.");
    }

    public ElementAddress AddressOf(long element)
    {
        ElementAddress address = start;
        for (int i = axes.Length - 1; i >= 0; i--)
        {
            address = address.Plus(axes[i].Step, (int)(element % axes[i].Count));
            element /= axes[i].Count;
        }

        return address;
    }

    public ElementAddress AddressAt(int[] point)
    {
        ElementAddress address = First;
        for (int axis = 0; axis < point.Length; axis++)
        {
            address = address.Plus(steps[axis], Box[axis].PositionOf(point[axis]));
        }

        return address;
    }

    internal PlanArray Within(IndexBox part) => Over(part, Name, Traits, IsNegated, AddressAt);

    internal PlanVariable At(int[] point)
    {
        ElementAddress address = AddressAt(point);
        return new PlanVariable(
            NameAt(point),
            address.Slot,
            IsNegated,
            address.SettingSlot,
            WithBounds(Traits, address)
        );
    }

    internal string NameAt(int[] point)
    {
        var name = new StringBuilder(Parts.Stretches[0]);
        for (int i = 0; i < Parts.Holes.Length; i++)
        {
            name.Append(Parts.Holes[i].At(point).ToString(CultureInfo.InvariantCulture)).Append(Parts.Stretches[i + 1]);
        }

        return name.ToString();
    }

    /// <summary>The point that has a name, or null.</summary>
    /// <param name="numbers">Those that are written in the name.</param>
    internal int[]? PointNamed(string name, int[] numbers) =>
        SplitAt(numbers).Select(part => part.First).FirstOrDefault(point => NameAt(point) == name);

    /// <summary>Parts of the box, in each of which a subscript is either constant or none of some numbers.</summary>
    internal IEnumerable<IndexBox> SplitAt(int[] numbers)
    {
        List<IndexBox> parts = [Box];
        foreach (Subscript hole in Parts.Holes)
        {
            foreach (int number in numbers)
            {
                var value = new IndexBox(IndexRange.Single(number));
                if (new IndexMap(hole).Preimage(Box, value) is { } slice)
                {
                    parts = [.. parts.SelectMany(part => Cut(part, slice))];
                }
            }
        }

        return parts;
    }

    /// <summary>The first element that lies in a slot, or null.</summary>
    internal long? FirstIn(int slot) => FirstAt(slot - (long)start.Slot, 0, 0);

    private static List<IndexBox> Cut(IndexBox box, IndexBox slice) =>
        box.Intersect(slice) is { } common ? [common, .. box.Except(slice)] : [box];

    private static VariableTraits WithBounds(VariableTraits traits, ElementAddress address) =>
        traits.MinSlot == address.MinSlot && traits.MaxSlot == address.MaxSlot
            ? traits
            : traits with
            {
                MinSlot = address.MinSlot,
                MaxSlot = address.MaxSlot,
            };

    private int[] PointOf(long element)
    {
        int[] point = [.. startPoint];
        for (int i = axes.Length - 1; i >= 0; i--)
        {
            point[axes[i].Number] += axes[i].CoordinateStep * (int)(element % axes[i].Count);
            element /= axes[i].Count;
        }

        return point;
    }

    // Along each axis, it tries only the positions from which the later axes can cover the rest of the distance.
    private long? FirstAt(long distance, int depth, long element)
    {
        if (depth == axes.Length)
        {
            return distance == 0 ? element : null;
        }

        long low = distance;
        long high = distance;
        for (int later = depth + 1; later < axes.Length; later++)
        {
            long extent = (long)axes[later].Step.Slot * (axes[later].Count - 1);
            low -= Math.Max(extent, 0);
            high -= Math.Min(extent, 0);
        }

        Axis axis = axes[depth];
        long step = axis.Step.Slot;
        long from = step == 0 ? 0 : Math.Max(Math.Min(low / step, high / step), 0);
        long to = step == 0 ? 0 : Math.Min(Math.Max(low / step, high / step), axis.Count - 1);
        for (long position = from; position <= to; position++)
        {
            if (FirstAt(distance - (position * step), depth + 1, (element * axis.Count) + position) is { } found)
            {
                return found;
            }
        }

        return null;
    }

    private sealed class NameParts((string[] Stretches, Subscript[] Holes) parsed)
    {
        public string[] Stretches { get; } = parsed.Stretches;

        public Subscript[] Holes { get; } = parsed.Holes;
    }

    private readonly record struct Axis(int Number, int Count, int CoordinateStep, ElementAddress Step)
    {
        /// <summary>In the direction in which the places rise.</summary>
        public static Axis Ascending(int number, IndexRange range, ElementAddress step) =>
            step.Place >= 0
                ? new Axis(number, range.Count, range.Step, step)
                : new Axis(number, range.Count, -range.Step, default(ElementAddress).Plus(step, times: -1));
    }
}
