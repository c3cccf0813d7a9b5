//! Asks for huge pages behind a large buffer. With small ones, most of the time that it takes to
//! read a file goes to page faults.

/// A hint for the part of `buffer` that is still unused. The system is free to ignore it.
#[cfg(target_os = "linux")]
pub fn prefer(buffer: &mut Vec<u8>) {
    const HUGE_PAGE: usize = 2 * super::limits::MIB;
    let spare = buffer.spare_capacity_mut();
    let Some(aligned) = spare.get_mut(spare.as_ptr().align_offset(HUGE_PAGE)..) else { return };
    let length = aligned.len() / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range is aligned and lies within the buffer, and this advice changes no byte.
        unsafe { libc::madvise(aligned.as_mut_ptr().cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub fn prefer(_: &mut Vec<u8>) {}
