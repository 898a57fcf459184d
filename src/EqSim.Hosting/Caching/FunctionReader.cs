using System.Reflection;
using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Execution.Values;
using EqSim.Externals;
using EqSim.Functions;
using EqSim.Functions.Code;
using EqSim.Functions.Linking;
using EqSim.Symbolic;

namespace EqSim.Hosting.Caching;

/// <summary>Reads what <see cref="FunctionWriter"/> wrote. Arguments are evaluated in the order of the image.</summary>
internal sealed class FunctionReader
{
    private readonly BinaryReader input;
    private readonly List<ExternalFunction> externals = [];
    private readonly List<string> texts = [];
    private Routine[] routines = [];
    private Variable[] variables = [];

    private FunctionReader(BinaryReader input) => this.input = input;

    private Dictionary<string, Primitive> Primitives =>
        field ??= typeof(Primitive)
            .GetFields(BindingFlags.NonPublic | BindingFlags.Static)
            .Select(member => member.GetValue(null))
            .OfType<Primitive>()
            .ToDictionary(primitive => primitive.Template);

    /// <param name="originals">The plan's functions as translation makes them, if they can be had.</param>
    public static RoutineFunction[] Read(byte[] image, Lazy<RoutineFunction[]?> originals)
    {
        using var input = new BinaryReader(new MemoryStream(image));
        RoutineFunction[] functions = new FunctionReader(input).Functions(originals);
        RoutineFunction.LinkExternals(functions);
        return functions;
    }

    private RoutineFunction[] Functions(Lazy<RoutineFunction[]?> originals)
    {
        List<RoutineBody> bodies = [];
        routines = Numbered(number =>
        {
            string name = Text();
            string place = Text();
            return new Routine(name, default, List(Parameter), List(Parameter), () => bodies[number]) { Place = place };
        });
        while (bodies.Count < routines.Length)
        {
            variables = Numbered(slot => new Variable("", Integer(), slot));
            bodies.Add(new RoutineBody(variables, List(Step)));
        }

        RoutineFunction[] all = Numbered(number => new RoutineFunction(
            routines[Integer()],
            List(Layout),
            List(Layout),
            isPure: input.ReadBoolean(),
            isNumbered: input.ReadBoolean(),
            () => originals.Value?.ElementAtOrDefault(number)
        )
        {
            TangentArguments = Optional(Integers),
            IgnoredArguments = [.. Integers()],
        });
        return Numbered(number =>
        {
            for (int left = Integer(); left > 0; left--)
            {
                all[number].Derivatives.Add(Text(), all.ElementAtOrDefault(Integer() - 1));
            }

            return all[number];
        });
    }

    private Parameter Parameter() => new("", Integer(), input.ReadBoolean());

    private Layout Layout() => new(Integer(), Integers(), Integers());

    private Step Step() =>
        (RoutineTag)input.ReadByte() switch
        {
            RoutineTag.Assign => new AssignStep(Variable()!, Term()),
            RoutineTag.Store => new StoreStep(Variable()!, List(Term), Term(), Text()),
            RoutineTag.Check => new CheckStep((PrimitiveTerm)Term()),
            RoutineTag.Call => new CallStep(routines[Integer()], List(Term), List(Variable)),
            RoutineTag.External => new ExternalStep(
                Shared(externals, External),
                List(Term),
                List(Variable),
                Variable(),
                Text()
            ),
            RoutineTag.If => new IfStep(Term(), List(Step), List(Step)),
            RoutineTag.For => new ForStep(Variable()!, Term(), Term(), List(Step), Text()),
            RoutineTag.Loop => new LoopStep(List(Step), Text()),
            RoutineTag.Try => new TryStep(List(Step), Term(), List(Step)),
            RoutineTag.Fail => new FailStep(Term(), Term(), Text()),
            RoutineTag.Break => new BreakStep(),
            _ => new ReturnStep(),
        };

    private Variable? Variable() => (Variable?)OptionalTerm();

    private Term Term() => OptionalTerm()!;

    private Term? OptionalTerm() =>
        (RoutineTag)input.ReadByte() switch
        {
            RoutineTag.Variable => variables[Integer()],
            RoutineTag.Number => new NumberTerm(input.ReadDouble()),
            RoutineTag.Text => new TextTerm(Text()),
            RoutineTag.Array => new ArrayTerm(new Tensor(Integers(), Numbers())),
            RoutineTag.All => AllTerm.Instance,
            RoutineTag.Operation => new OperationTerm((Op)Integer(), Optional(Text), List(Term)),
            RoutineTag.Choice => new ChoiceTerm(Term(), Term(), Term()),
            RoutineTag.Map => new MapTerm((Op)Integer(), Text(), List(Term)),
            RoutineTag.Primitive => new PrimitiveTerm(Primitives[Text()], Integer(), Text(), List(Term)),
            _ => null,
        };

    private ExternalFunction External() =>
        (RoutineTag)input.ReadByte() switch
        {
            RoutineTag.Native => new(new NativeFunction(Text(), Text(), Text(), List(Text), List(Text))),
            RoutineTag.Managed => new(new ManagedFunction(Text(), Text(), List(Text))),
            RoutineTag.Table => new(new TableConstructor((TableKind)Integer(), input.ReadBoolean())),
            RoutineTag.Refused => new(StoredWarnings.Read(input)[0] with { Severity = Severity.Error }),
            _ => new(
                ((MethodInfo)typeof(ExternalCode).Module.ResolveMethod(Integer())!).CreateDelegate<ExternalCode>()
            ),
        };

    private T? Optional<T>(Func<T> read)
        where T : class
    {
        bool isPresent = input.ReadBoolean();
        T item = read();
        return isPresent ? item : null;
    }

    private string Text() =>
        Shared(texts, () => new string(MemoryMarshal.Cast<byte, char>(input.ReadBytes(Integer() * sizeof(char)))));

    private T Shared<T>(List<T> known, Func<T> read)
    {
        int number = Integer();
        if (number == known.Count)
        {
            known.Add(read());
        }

        return known[number];
    }

    private int Integer() => input.Read7BitEncodedInt();

    private int[] Integers() => List(Integer);

    private double[] Numbers() => List(input.ReadDouble);

    private T[] List<T>(Func<T> read) => Numbered(_ => read());

    private T[] Numbered<T>(Func<int, T> read)
    {
        var items = new T[Integer()];
        for (int index = 0; index < items.Length; index++)
        {
            items[index] = read(index);
        }

        return items;
    }
}
