using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EqSim.Snapshots;

namespace EqSim.Live.Tests;

/// <summary>
/// Walks a run and its copy side by side, through every field that is not marked transient. It finds a field that no
/// Transfer lists, and anything that can change and that the two share.
/// </summary>
internal sealed unsafe class RunComparison
{
    // What a run only reads. So is all that these hold, and all of the compiler's.
    private static readonly string[] Constants =
    [
        "ModelProgram",
        "Promotion",
        "SimulationOptions",
        "Tableau",
        "CurveTable",
        "TimeTable",
        "SurfaceTable",
    ];
    private static readonly string[] ProjectsOfRun =
    [
        "EqSim.Runtime",
        "EqSim.Numerics",
        "EqSim.Execution",
        "EqSim.Externals",
    ];
    private static readonly Dictionary<Type, FieldInfo[]> KnownFields = [];

    private readonly List<string> faults = [];
    private readonly Dictionary<object, object> counterparts = new(ReferenceEqualityComparer.Instance);
    private readonly List<(Place Place, object Shared)> shared = [];
    private readonly List<(Place Place, nint Original, nint Copy)> vectors = [];
    private readonly List<object> arenas = [];

    /// <summary>Says of each field at fault where it is, and what is wrong with it.</summary>
    /// <param name="met">Is given the types of all that has been compared.</param>
    public static List<string> Faults(Simulation original, Simulation copy, ISet<Type>? met = null)
    {
        var comparison = new RunComparison();
        comparison.Compare(new Place(null, "run"), original, copy);
        comparison.CompareVectors();
        comparison.RequireSharedToBeConstant();
        met?.UnionWith(comparison.counterparts.Keys.Select(part => part.GetType()));
        return comparison.faults;
    }

    private static FieldInfo[] FieldsOf(Type type)
    {
        const BindingFlags Own =
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        lock (KnownFields)
        {
            return KnownFields.TryGetValue(type, out FieldInfo[]? known)
                ? known
                : KnownFields[type] = [
                    .. type.GetFields(Own).Where(field => !IsTransient(field)),
                    .. type.BaseType is { } parent ? FieldsOf(parent) : [],
                ];
        }
    }

    private static bool IsTransient(MemberInfo member) => member.IsDefined(typeof(TransientAttribute));

    // The value at the end of a way through fields.
    private static object Get(object owner, params string[] names) =>
        names.Aggregate(owner, (inner, name) =>
            FieldsOf(inner.GetType())
                .First(field => field.Name == name || field.Name.StartsWith($"<{name}>", StringComparison.Ordinal))
                .GetValue(inner)!
        );

    private static bool IsOfRun(Type type) =>
        ProjectsOfRun.Contains(type.Assembly.GetName().Name) || type.Name == "StringPool";

    private static bool IsOfProject(Type type) =>
        !type.IsArray && type.Namespace?.StartsWith("EqSim", StringComparison.Ordinal) == true;

    // The few places where a Transfer leaves out what a field holds, because it is never read again.
    private static bool IsLeftOut(object owner, FieldInfo field) =>
        field.DeclaringType!.Name switch
        {
            "VectorArena" => field.Name == "blocks",
            "SparseLu" => field.Name is "rows" or "factors",
            "QuantisedIntegrator" => Get(owner, "system", "Size") is 0,
            "AdaptiveIntegrator" => field.Name == "allocatedIn" && IsOutOfDate(owner),
            "AdaptiveRungeKutta" or "ImplicitIntegrator" or "Bdf" or "Radau" => !field.FieldType.IsPrimitive
                && IsOutOfDate(owner),
            _ => false,
        };

    private static bool IsOutOfDate(object method) =>
        !Get(method, "analysedGeneration").Equals(Get(method, "Path", "Generation"))
        || Get(method, "Path", "System", "Size") is 0;

    private static IEnumerable? ItemsOf(object value) =>
        value switch
        {
            IDictionary map => map.Keys.Cast<object>().Order().SelectMany(key => new[] { key, map[key] }),
            IEnumerable set when value.GetType().Name == "HashSet`1" => set.Cast<object>().Order(),
            IEnumerable items => items,
            _ => value.GetType().GetProperty("UnorderedItems")?.GetValue(value) as IEnumerable,
        };

    private static bool AreSame(object original, object copy) =>
        (original, copy) switch
        {
            (double one, double other) => BitConverter.DoubleToInt64Bits(one) == BitConverter.DoubleToInt64Bits(other),
            (double[] one, double[] other) => MemoryMarshal
                .AsBytes(one.AsSpan())
                .SequenceEqual(MemoryMarshal.AsBytes(other.AsSpan())),
            (int[] one, int[] other) => one.AsSpan().SequenceEqual(other),
            _ => original.Equals(copy),
        };

    private void Compare(Place place, object? original, object? copy)
    {
        Type? type = (original ?? copy)?.GetType();
        if (type is null || IsTransient(type) || original is IResultSink or CancellationToken)
        {
            return;
        }

        if (original?.GetType() != copy?.GetType())
        {
            faults.Add(
                $"{place} is {original?.GetType().Name ?? "null"}, and in the copy {copy?.GetType().Name ?? "null"}"
            );
        }
        else if (original is Pointer)
        {
            vectors.Add((place, (nint)Pointer.Unbox(original), (nint)Pointer.Unbox(copy!)));
        }
        else if (original == copy && original is not string)
        {
            shared.Add((place, original!));
        }
        else if (type.IsPrimitive || type.IsEnum || original is string or double[] or int[])
        {
            Require(AreSame(original!, copy!), place, $"is {original}, and differs in the copy");
        }
        else if (original is not IStateful || counterparts.TryAdd(original, copy!))
        {
            CompareParts(place, original!, copy!);
        }
        else
        {
            Require(counterparts[original] == copy, place, "is another object in the copy than it is elsewhere");
        }
    }

    private void CompareParts(Place place, object original, object copy)
    {
        if (
            original is not IStateful
            && !original.GetType().IsValueType
            && !counterparts.TryAdd(original, copy)
            && counterparts[original] == copy
        )
        {
            return;
        }

        if (original is Delegate call)
        {
            Require(call.Method == ((Delegate)copy).Method, place, "calls another method in the copy");
            Compare(place, call.Target, ((Delegate)copy).Target);
        }
        else if (original.GetType().GetElementType()?.IsPointer == true)
        {
            Span<nint> AddressesIn(object array) =>
                MemoryMarshal.CreateSpan(
                    ref Unsafe.As<byte, nint>(ref MemoryMarshal.GetArrayDataReference((Array)array)),
                    ((Array)array).Length
                );
            vectors.AddRange(
                AddressesIn(original).ToArray().Zip(AddressesIn(copy).ToArray(), (one, other) => (place, one, other))
            );
        }
        else if (ItemsOf(original) is { } items)
        {
            object?[] ones = [.. items];
            object?[] others = [.. ItemsOf(copy)!];
            Require(ones.Length == others.Length, place, $"has {ones.Length} items, and in the copy {others.Length}");
            foreach (var (one, other) in ones.Zip(others))
            {
                Compare(place, one, other);
            }
        }
        else
        {
            arenas.AddRange(original.GetType().Name == "VectorArena" ? [original, copy] : []);
            foreach (FieldInfo field in FieldsOf(original.GetType()).Where(field => !IsLeftOut(original, field)))
            {
                Compare(
                    new Place(place, $"{field.DeclaringType!.Name}.{field.Name}"),
                    field.GetValue(original),
                    field.GetValue(copy)
                );
            }
        }
    }

    // A pointer stands for all the vectors that were taken from a arena with it.
    private void CompareVectors()
    {
        var blocks = (
            from arena in arenas
            from ITuple block in (IEnumerable)Get(arena, "blocks")
            let array = (double[])block[0]!
            select (
                Start: Marshal.UnsafeAddrOfPinnedArrayElement(array, 0),
                Length: (int)block[1]! * (int)Get(arena, "Capacity"),
                Array: array
            )
        ).ToList();
        double[] VectorsAt(nint address) =>
            address == 0
                ? []
                : new Span<double>(
                    (double*)address,
                    blocks
                        .First(block =>
                            address >= block.Start && address < block.Start + (block.Array.Length * sizeof(double))
                        )
                        .Length
                ).ToArray();
        foreach (var (place, original, copy) in vectors)
        {
            Require(
                AreSame(VectorsAt(original), VectorsAt(copy)) && (original != copy || original == 0),
                place,
                "points to other numbers in the copy, or to the same memory"
            );
        }
    }

    private void RequireSharedToBeConstant()
    {
        HashSet<object> constant = new(ReferenceEqualityComparer.Instance);
        void Add(object? value)
        {
            Type? type = value?.GetType();
            if (
                type is null
                || type.IsPrimitive
                || value is string
                || !constant.Add(value!)
                || value is Delegate or double[] or int[]
            )
            {
                return;
            }

            bool isCompiler = IsOfProject(type) && !IsOfRun(type) && type.Namespace != "EqSim.Equations";
            foreach (
                object? part in value as IEnumerable
                    ?? (isCompiler ? [] : FieldsOf(type).Select(field => field.GetValue(value)))
            )
            {
                Add(part);
            }
        }

        foreach (
            var (_, value) in shared.Where(entry =>
                entry.Shared.GetType() is var type
                && IsOfProject(type)
                && (!IsOfRun(type) || Constants.Contains(type.Name))
            )
        )
        {
            Add(value);
        }

        foreach (var (place, value) in shared)
        {
            Require(
                constant.Contains(value)
                    || value is Array { Length: 0 }
                    || FieldsOf(value.GetType()).Length == 0 && value is not Array,
                place,
                "is shared with the copy"
            );
        }
    }

    private void Require(bool holds, Place place, string fault)
    {
        if (!holds)
        {
            faults.Add($"{place} {fault}");
        }
    }

    private sealed record Place(Place? Owner, string Name)
    {
        public override string ToString() => Owner is null ? Name : $"{Owner.Name} → {Name}";
    }
}
