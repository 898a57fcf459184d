using System.Runtime.InteropServices;
using EqSim.Execution.Values;

namespace EqSim.Externals;

/// <summary>A delegate, so that a native executable without C of its own drops the code that builds C.</summary>
internal delegate Tensor? UserTableSource(ExternalArguments call, string name, TableKind kind);

/// <summary>The tables that a model compiles in, and hands out by name through a C function called usertab.</summary>
internal sealed class UserTables
{
    // The symbol is weak, since most models that have both tables and C do not define it.
    private const string Source = """
        #line 1 "usertab"
        int usertab(char *, int, int[], int *, double **) __attribute__((weak));
        static void eqsim_body(void **slots) {
          int (*volatile find)(char *, int, int[], int *, double **) = usertab;
          *(int *)slots[5] = find ? find(*(char **)slots[0], *(int *)slots[1], slots[2], slots[3], slots[4]) : 1;
        }
        const char *eqsim_guard(void (*)(void **), void **, void (*)(const char *, int));
        const char *eqsim_call(void **slots, void (*watch)(const char *, int)) { return eqsim_guard(eqsim_body, slots, watch); }

        """;

    public NativeFunction Function { get; } = new("usertab", "siIIPi", Source, [], []);

    /// <summary>Null if there is no such function, or it does not give the table.</summary>
    public Tensor? Find(ExternalArguments call, string name, TableKind kind)
    {
        var dimensions = new Tensor([2], new double[2]);
        Value[] arguments = [call.Handle(name), (double)kind, dimensions, 0, 0];
        double status = Function.Call(new ExternalArguments(call.Context, call.Place, arguments));
        var address = (IntPtr)call.Context.Objects.Find(arguments[4].Number)!;
        call.Context.Objects.Remove(arguments[4].Number);
        if (status != 0 || address == IntPtr.Zero)
        {
            return null;
        }

        int[] sizes =
        [
            Tensor.SizeFrom(call.Place, dimensions.Data[0]),
            Tensor.SizeFrom(call.Place, dimensions.Data[1]),
        ];
        double[] stored = Tensor.Zeros(call.Place, sizes).Data;
        Marshal.Copy(address, stored, 0, stored.Length);

        // The dimensions are those of the array as it is stored, so the first counts columns if it is by columns.
        bool isByColumns = arguments[3].Number != 0;
        return isByColumns ? Tensor.Gather(stored, 0, [sizes[1], sizes[0]], [1, sizes[1]]) : new Tensor(sizes, stored);
    }
}
