"""Jupyter's own tests of a kernel, with the samples that they ask for."""

import unittest

import jupyter_kernel_test  # type: ignore[import-untyped]


class PccxKernelTests(jupyter_kernel_test.KernelTests):  # type: ignore[misc]
    kernel_name = "pccx"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = "console.log('hello, world')"
    code_stderr = "console.error('oops')"
    code_generate_error = "throw new Error('oops')"
    code_clear_output = "display.clear()"
    code_inspect_sample = "parseInt"
    code_history_pattern = "6 ? 7"
    supported_history_operations = ("tail", "range", "search")
    completion_samples = [
        {"text": "Math.flo", "matches": {"floor"}},
        {"text": "%pccx inge", "matches": {"ingest"}},
    ]
    complete_code_samples = ["1", "const x = { a: 1 };", "%pccx doctor", "%%sql\nSELECT 1\n"]
    incomplete_code_samples = ["function f() {", "[1,", "`text", "%pccx ingest \\", "%%sql\nFROM"]
    invalid_code_samples = ["const = 1;", "1 +* 2", "%pccx ingest 'rtl"]
    code_execute_result = [
        {"code": "6 * 7", "result": "42"},
        {"code": "2n ** 64n", "result": "18446744073709551616n"},
    ]
    code_display_data = [
        {"code": "display(html`<b>bold</b>`)", "mime": "text/html"},
        {"code": "%pccx help", "mime": "text/html"},
    ]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        # The suite's time limits are too short for loading the compiler on a busy machine.
        cls.kc.execute_interactive("0", silent=True, timeout=100)


if __name__ == "__main__":
    unittest.main(verbosity=2)
