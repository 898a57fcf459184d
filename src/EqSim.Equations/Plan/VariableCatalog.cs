using System.Globalization;

namespace EqSim.Equations;

/// <summary>
/// Every variable of the flat model in order of declaration, then the derivatives and what the compiler made. The
/// elements of an array that is kept whole are one entry, and only <see cref="All"/> builds all their names. So narrow
/// it first, with <see cref="Where"/> and <see cref="WhereName"/>, which cost nothing for each element.
/// </summary>
public sealed class VariableCatalog
{
    // An index of a large model costs more than the few searches that most runs make.
    private const int SearchesWithoutIndex = 16;

    private readonly PlanVariable[] scalars;
    private readonly long[] places;
    private readonly PlanArray[] arrays;
    private Dictionary<string, int>? scalarsByName;
    private Dictionary<int, int>? scalarsBySlot;
    private int nameSearches;
    private int slotSearches;

    /// <param name="variables">In order.</param>
    public VariableCatalog(PlanVariable[] variables)
        : this(variables, [], []) { }

    /// <param name="scalars">In any order.</param>
    /// <param name="places">
    /// For each scalar, as in <see cref="ElementAddress.Place"/>; or none, if they are in order and there is no array.
    /// </param>
    public VariableCatalog(PlanVariable[] scalars, long[] places, PlanArray[] arrays)
    {
        bool isInOrder = Enumerable.Range(0, places.Length).Skip(1).All(i => places[i - 1] <= places[i]);
        int[]? order = isInOrder ? null : [.. Enumerable.Range(0, places.Length).OrderBy(i => places[i])];
        this.scalars = order is null ? scalars : Array.ConvertAll(order, i => scalars[i]);
        this.places = order is null ? places : Array.ConvertAll(order, i => places[i]);
        this.arrays = arrays;
        Count = scalars.Length + arrays.Sum(array => array.Count);
    }

    /// <summary>With each element of an array.</summary>
    public long Count { get; }

    /// <summary>In order.</summary>
    public IEnumerable<PlanVariable> All => arrays.Length == 0 ? scalars : WhereSlot(_ => true);

    /// <summary>Those that are no element of one of the <see cref="Arrays"/>, in order.</summary>
    public ReadOnlySpan<PlanVariable> Scalars => scalars;

    public IReadOnlyList<PlanArray> Arrays => arrays;

    /// <summary>The slot of each variable, in any order.</summary>
    public IEnumerable<int> AllSlots => scalars.Select(scalar => scalar.Slot).Concat(arrays.SelectMany(SlotsOf));

    /// <summary>
    /// In order, the scalars and the first and last element of each array, which have the extremes of each subscript.
    /// </summary>
    public IEnumerable<PlanVariable> Outline =>
        arrays.Length == 0 ? scalars : Merged([ScalarEntries, .. arrays.Select(EndsOf)]).Select(VariableOf);

    private IEnumerable<Entry> ScalarEntries =>
        Enumerable.Range(0, scalars.Length).Select(scalar => new Entry(PlaceOf(scalar), null, scalar));

    private ILookup<string, PlanArray> ArraysByLetters =>
        field ??= arrays.ToLookup(array => WithoutNumbers(array.NameAt(array.Box.First)), StringComparer.Ordinal);

    /// <summary>What the names of all elements of an array have in common.</summary>
    public static string WithoutNumbers(string name) =>
        new([.. name.Where(letter => !IsDigit(letter) && letter != '-')]);

    /// <summary>Of one of the <see cref="Scalars"/>, as in <see cref="ElementAddress.Place"/>.</summary>
    public long PlaceOf(int scalar) => places.Length == 0 ? scalar : places[scalar];

    /// <param name="fits">Is asked once for a whole array.</param>
    public VariableCatalog Where(Func<VariableTraits, bool> fits) =>
        Narrowed(scalar => fits(scalar.Traits), Array.FindAll(arrays, array => fits(array.Traits)));

    /// <param name="text">What the names are compared with.</param>
    /// <param name="fits">
    /// Is asked once for all elements of an array whose subscripts differ only in numbers that the text does not hold.
    /// </param>
    public VariableCatalog WhereName(string text, Func<string, bool> fits)
    {
        int[] numbers = arrays.Length == 0 ? [] : NumbersIn(text);
        IEnumerable<PlanArray> parts =
            from array in arrays
            from part in array.SplitAt(numbers)
            where fits(array.NameAt(part.First))
            select array.Within(part);
        return Narrowed(scalar => fits(scalar.Name), [.. parts]);
    }

    /// <summary>In order. It looks at the slot of each element, and builds the names of those that fit.</summary>
    public IEnumerable<PlanVariable> WhereSlot(Func<int, bool> fits)
    {
        IEnumerable<Entry> own = ScalarEntries.Where(entry => fits(scalars[entry.Number].Slot));
        return Merged([own, .. arrays.Select(array => EntriesOf(array, fits))]).Select(VariableOf);
    }

    public PlanVariable? Find(string name)
    {
        if (scalarsByName is null && ++nameSearches > SearchesWithoutIndex)
        {
            scalarsByName = Index(scalar => scalar.Name, _ => true);
        }

        int position = scalarsByName?.GetValueOrDefault(name, -1)
            ?? Array.FindIndex(scalars, scalar => scalar.Name == name);
        return position >= 0 ? scalars[position]
            : arrays.Length > 0 ? FindElement(name)
            : null;
    }

    /// <summary>A name for messages, or null if the slot holds an intermediate value.</summary>
    public string? NameOf(int slot)
    {
        if (slot == Slots.Time)
        {
            return "time";
        }

        if (scalarsBySlot is null && ++slotSearches > SearchesWithoutIndex)
        {
            scalarsBySlot = Index(scalar => scalar.Slot, scalar => !scalar.IsNegated);
        }

        int position = scalarsBySlot?.GetValueOrDefault(slot, -1)
            ?? Array.FindIndex(scalars, scalar => scalar.Slot == slot && !scalar.IsNegated);
        Entry? first = position < 0 ? null : new Entry(PlaceOf(position), null, position);
        foreach (PlanArray array in arrays)
        {
            if (!array.IsNegated && array.FirstIn(slot) is { } element)
            {
                long place = array.AddressOf(element).Place;
                first = first?.Place <= place ? first : new Entry(place, array, element);
            }
        }

        return first is { } found ? VariableOf(found).Name : null;
    }

    private static bool IsDigit(char letter) => letter is >= '0' and <= '9';

    // Each with either sign, since a generated variable can have a negative subscript.
    private static int[] NumbersIn(string text)
    {
        HashSet<int> numbers = [];
        foreach (string digits in text.Split([.. text.Where(letter => !IsDigit(letter))]))
        {
            if (int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            {
                numbers.UnionWith([number, -number]);
            }
        }

        return [.. numbers];
    }

    private static IEnumerable<int> SlotsOf(PlanArray array)
    {
        for (long element = 0; element < array.Count; element++)
        {
            yield return array.AddressOf(element).Slot;
        }
    }

    private static IEnumerable<Entry> EndsOf(PlanArray array) =>
        new[] { 0, array.Count - 1 }
            .Distinct()
            .Select(element => new Entry(array.AddressOf(element).Place, array, element));

    private static IEnumerable<Entry> EntriesOf(PlanArray array, Func<int, bool> fits)
    {
        for (long element = 0; element < array.Count; element++)
        {
            ElementAddress address = array.AddressOf(element);
            if (fits(address.Slot))
            {
                yield return new Entry(address.Place, array, element);
            }
        }
    }

    // In pairs, so that an entry takes part in few comparisons however many arrays there are.
    private static IEnumerable<Entry> Merged(IEnumerable<Entry>[] sorted) =>
        sorted.Length == 1
            ? sorted[0]
            : Merged(Merged([.. sorted.Take(sorted.Length / 2)]), Merged([.. sorted.Skip(sorted.Length / 2)]));

    private static IEnumerable<Entry> Merged(IEnumerable<Entry> first, IEnumerable<Entry> second)
    {
        using IEnumerator<Entry> others = second.GetEnumerator();
        bool hasOther = others.MoveNext();
        foreach (Entry entry in first)
        {
            for (; hasOther && others.Current.Place < entry.Place; hasOther = others.MoveNext())
            {
                yield return others.Current;
            }

            yield return entry;
        }

        for (; hasOther; hasOther = others.MoveNext())
        {
            yield return others.Current;
        }
    }

    private PlanVariable? FindElement(string name)
    {
        int[] numbers = NumbersIn(name);
        foreach (PlanArray array in ArraysByLetters[WithoutNumbers(name)])
        {
            if (array.PointNamed(name, numbers) is { } point)
            {
                return array.At(point);
            }
        }

        return null;
    }

    private VariableCatalog Narrowed(Predicate<PlanVariable> keeps, PlanArray[] keptArrays)
    {
        if (keptArrays.Length == 0)
        {
            return new VariableCatalog(Array.FindAll(scalars, keeps));
        }

        int[] kept = [.. Enumerable.Range(0, scalars.Length).Where(scalar => keeps(scalars[scalar]))];
        return new VariableCatalog(
            Array.ConvertAll(kept, scalar => scalars[scalar]),
            Array.ConvertAll(kept, PlaceOf),
            keptArrays
        );
    }

    // Of scalars with the same key, the first counts.
    private Dictionary<TKey, int> Index<TKey>(Func<PlanVariable, TKey> keyOf, Predicate<PlanVariable> counts)
        where TKey : notnull
    {
        var index = new Dictionary<TKey, int>();
        for (int i = scalars.Length - 1; i >= 0; i--)
        {
            if (counts(scalars[i]))
            {
                index[keyOf(scalars[i])] = i;
            }
        }

        return index;
    }

    private PlanVariable VariableOf(Entry entry) => entry.Array?[entry.Number] ?? scalars[entry.Number];

    /// <param name="Array">Null for a scalar.</param>
    /// <param name="Number">Among the array's elements, or among the scalars.</param>
    private readonly record struct Entry(long Place, PlanArray? Array, long Number);
}
